#pragma once

#include "math/matrix.hpp"

namespace pifa_fast::detail {

/// A = UᵀDU for a large complex symmetric matrix, where U is upper with ones on its diagonal.
/// There is no pivoting: a small pivot costs some digits, and the callers have them to spare.
class SymmetricFactors {
 public:
  /// From the upper triangle of a matrix with complex rows.
  explicit SymmetricFactors(Matrix upper);

  /// Turns the first rows of a matrix with complex rows into A⁻¹ times them.
  void solve(Matrix& rows) const;

 private:
  void factor(Range rows);
  /// Eliminates the factored rows `done` from the rows `rest` below them.
  void eliminate(Range done, Range rest);
  void substitute(Matrix& values, Range rows, bool downward) const;

  Matrix upper_;
  ComplexVector diagonal_;
};

/// out[i, j] −= Σ_p left[i, p]·right[p, j], or left[p, i] if `transposed`, over these i and p.
/// All three have complex rows.
void subtract_product(const Matrix& left, bool transposed, const Matrix& right, Range rows,
                      Range terms, Matrix& out);

}  // namespace pifa_fast::detail
