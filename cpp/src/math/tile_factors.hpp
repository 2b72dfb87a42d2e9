#pragma once

#include <functional>
#include <memory>

#include "math/matrix.hpp"

namespace pifa_fast::detail {

/// Writes a row of a symmetric matrix, up to and with its diagonal. Threads call it together.
using RowWriter = std::function<void(std::size_t row, double* out)>;

/// A preconditioner: A ≈ UᵀDU for a real symmetric matrix, in floats or doubles and with no
/// pivoting. It is made one strip of columns after another, so A itself is never held, and a matrix
/// that gains a border shares the strips that it had.
template <class Real>
class TileFactors {
 public:
  TileFactors() = default;
  /// Of `inner`'s matrix with more rows, up to `size`.
  TileFactors(TileFactors inner, std::size_t size, const RowWriter& write_row);

  /// Turns the columns into A⁻¹ times them.
  void solve(Matrix& columns) const;

  /// The most that one pivot took from a later diagonal element, over that element of A. A small
  /// pivot makes it large, and the rounding grows with it.
  double growth() const;

 private:
  /// Some columns of U, as tiles from the top down. The last tile holds I less its inverse.
  struct Strip {
    Range rows;  // of A. The identity pads them to a whole tile
    std::shared_ptr<Real[]> tiles;
    Real* inverse_pivots;
    double growth = 0;
  };
  class Finished;

  void write_columns(std::size_t strip, const RowWriter& write_row, Real* columns) const;
  void factor_diagonal(std::size_t strip, const Real* square, const Vector& sizes,
                       Vector& taken) const;
  /// Subtracts the tiles above a strip's diagonal, transposed, times the rows of `values`.
  void subtract_above(std::size_t strip, Real* values, std::size_t width,
                      const Finished* finished) const;
  void divide_by_diagonal(std::size_t strip, bool transposed, Real* rows, std::size_t width) const;

  std::vector<Strip> strips_;
};

}  // namespace pifa_fast::detail
