// The order of a multifrontal elimination, which holds for every frequency.
//
// A node's front has the variables that touch it. One that touches nothing else is interior. Most
// interior variables, less their shares of a few others, have no field outside the node. They are
// the redundant ones, and are eliminated there. The rest go on to the parent.
#pragma once

#include "compressed/local_terms.hpp"
#include "compressed/skeletons.hpp"

namespace pifa_fast::detail::compressed {

/// What some variables of a front put on some sources of a field.
struct Strengths {
  std::vector<std::size_t> places;  // of those variables
  Matrix values;                    // [source, such a variable]
  SparseRows by_variable = {};      // in a leaf, their transpose takes their place

  /// From potentials at the sources to those of the variables.
  Matrix tested(ConstBlock potentials) const {
    return by_variable.rows() > 0 ? by_variable * potentials
                                  : product_of(transposed(values), potentials);
  }
};

struct Front {
  /// The redundant ones, then those that they are spread over, and then those on the rim.
  std::vector<std::size_t> variables;
  Matrix shares;  // [such a variable, redundant one]
  /// The places of the functions that are interior here, and were not in a half.
  std::vector<std::size_t> completed;
  /// For each half, the places here of what it keeps.
  std::array<std::vector<std::size_t>, 2> from_halves;
  /// [side of the node's block][field]. A leaf has only the first.
  std::array<std::vector<Strengths>, 2> sides;

  struct LocalEntry {
    std::uint32_t term, row, column;
    double value;
  };
  std::vector<LocalEntry> entries;

  std::size_t redundant() const { return shares.columns(); }
  Range skeleton() const { return {redundant(), shares.rows()}; }
  Range kept() const { return {redundant(), variables.size() - redundant()}; }
};

/// By node. It uses up the skeletons' reaches.
std::vector<Front> plan_fronts(const Sources& sources, Skeletons& skeletons,
                               const LocalTerms& locals, double tolerance);

}  // namespace pifa_fast::detail::compressed
