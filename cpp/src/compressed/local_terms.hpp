// The terms of M that need no Green's function.
#pragma once

#include "compressed/sources.hpp"
#include "math/symmetric_factors.hpp"

namespace pifa_fast::detail::compressed {

/// The order of M's terms. The waves' terms come last, since their number goes with the band.
struct TermOrder {
  explicit TermOrder(const Sources& sources);

  static constexpr std::size_t potential = 0, inductance = 1;
  Range metal, charge_terms, materials;

  std::size_t first_wave() const { return materials.end(); }
  std::size_t static_term_of(const Field& field) const;
};

class LocalTerms {
 public:
  explicit LocalTerms(const Sources& sources);

  /// Adds a term's local part times `values`.
  void add_product(std::size_t term, ConstBlock values, MatrixBlock out) const;

  /// A region's solenoidal energy BᵀK⁻¹B is dense, but it is the Schur complement of the sparse
  /// [0 Bᵀ; B −K]. So the factorisation takes one more variable for each loop, after the functions.
  /// These are the loops' functions.
  std::vector<std::size_t> loop_functions() const;
  /// Calls visit(term, row, column, value) for all entries between the variables.
  void for_each_entry(
      const std::function<void(std::size_t, std::size_t, std::size_t, double)>& visit) const;

 private:
  struct Loops {
    std::size_t term;
    std::vector<std::size_t> functions;
    SparseRows overlaps, by_function;  // B and Bᵀ
    SymmetricFactors<double> among;    // of K
  };

  std::vector<SparseRows> sparse_;  // by term
  std::vector<Loops> loops_;        // of the regions that have some
  std::size_t functions_;
};

}  // namespace pifa_fast::detail::compressed
