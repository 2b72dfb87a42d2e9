#pragma once

#include "math/matrix.hpp"

namespace pifa_fast::detail {

/// A = UᵀDU for a large symmetric matrix, where U is upper with ones on its diagonal.
/// There is no pivoting: a small pivot costs some digits, and the callers have them to spare.
template <class Scalar>
class SymmetricFactors {
 public:
  /// Left of the diagonal it needs `margin` columns, of any finite values, and touches no more.
  explicit SymmetricFactors(Matrix upper);
  static constexpr std::size_t margin = 48;

  std::size_t size() const { return upper_.rows(); }

  /// These turn the first rows of a matrix into A⁻¹, U⁻ᵀ, D⁻¹ and U⁻¹ times them.
  void solve(Matrix& rows) const { down(rows), scale(rows), up(rows); }
  void down(Matrix& rows) const { substitute(rows, {0, size()}, true); }
  void scale(Matrix& rows) const;
  void up(Matrix& rows) const { substitute(rows, {0, size()}, false); }

 private:
  void factor(Range rows, Range columns, bool with_pivots);
  /// Eliminates the factored rows `done` from these columns of the rows `rest` below them.
  void eliminate(Range done, Range rest, Range columns, const Scalar* scaled);
  std::vector<Scalar> scaled_columns(Range done, Range rest) const;
  void substitute(Matrix& values, Range rows, bool downward) const;

  Matrix upper_;
  std::vector<Scalar> diagonal_, inverses_;
};

/// Solves [A B; Bᵀ C], given the factors of A, which must outlive it.
template <class Scalar>
class BorderedFactors {
 public:
  /// `border` is [B; C], and may have no columns.
  BorderedFactors(const SymmetricFactors<Scalar>& inner, Matrix border);

  void solve(Matrix& rows) const;
  /// For a right side that is 0 but in the border: `rows` are those alone.
  void solve_border(Matrix& rows) const { schur_.solve(rows); }

 private:
  Matrix schur_complement(Matrix border);

  const SymmetricFactors<Scalar>& inner_;
  Matrix spread_;                   // D⁻¹U⁻ᵀB
  SymmetricFactors<Scalar> schur_;  // of C − BᵀA⁻¹B
};

/// out[i, j] −= Σ_p left[i, p]·right[p, j], or left[p, i] if `transposed`, over these i and p.
/// It cuts the work for few columns, where `add_product` cuts it for many.
template <class Scalar>
void subtract_product(const Matrix& left, bool transposed, const Matrix& right, Range rows,
                      Range terms, Matrix& out);

}  // namespace pifa_fast::detail
