// A region's folded equations under the sweep operator of statistics (Gauss-Jordan elimination).
//
// The functions that have copper are swept in. The matrix then holds −Z⁻¹ among them, the Schur
// complement among the rest, and the feed's admittance and the far field in its first column.
// Copper comes and goes by a sweep on its few functions, whose outcome needs only their own
// entries.
#pragma once

#include <vector>

#include "freeform/tableau_kernels.hpp"
#include "pifa_fast/constants.hpp"
#include "pifa_fast/views.hpp"

namespace pifa_fast::detail::freeform {

using Functions = std::vector<std::size_t>;

/// With 1 V across the feed, at four frequencies.
struct Outcome {
  Quad admittance;
  double radiated[Quad::size];  // the part of its conductance that radiates
};

class Tableau {
 public:
  /// `equations` is [frequency, row, column], with a multiple of four frequencies. Its columns are
  /// the functions and the feed, and its rows are those and the far field's. It has no copper.
  Tableau(Span<const Complex> equations, std::size_t frequencies, std::size_t functions);

  /// Of four frequencies each.
  std::size_t groups() const { return groups_; }

  /// That of these functions alone, which it numbers from 0. The others stay as they are.
  Tableau part(const Functions& functions) const;

  /// What one group would give after `toggle`, for at most `most_pivots` functions.
  Outcome outcome(std::size_t group, const Functions& toggled) const;
  /// Gives copper to those that have none, and takes it from the others.
  void toggle(const Functions& functions);

 private:
  Tableau(std::size_t groups, std::size_t outputs, std::size_t functions);

  /// Calls write(group, row, column, entry) for the lower triangle.
  template <class Write>
  void fill(Write&& write);
  const Quad* entries_of(std::size_t group) const { return &entries_[group * row_start(size_)]; }

  std::size_t groups_, outputs_, size_;
  std::vector<Quad> entries_, scratch_;
  std::vector<bool> has_copper_;
};

}  // namespace pifa_fast::detail::freeform
