#pragma once

#include "math/matrix.hpp"

namespace pifa_fast::detail {

/// The last rows of a real symmetric matrix, of which little right of the diagonal is kept. Its
/// earlier rows count as 0 but in those columns, so that a matrix with a border is a sum of two.
class SymmetricRows {
 public:
  explicit SymmetricRows(const Matrix& last_rows);

  Range rows() const { return rows_; }
  /// It holds up to the diagonal.
  const double* operator[](std::size_t row) const {
    return strips_[(row - rows_.begin) / strip_rows][(row - rows_.begin) % strip_rows];
  }

  /// Adds a multiple of any whole row.
  void add_row(std::size_t row, double factor, double* out) const;
  /// Adds the matrix times `values` to the first rows of `out`.
  void add_product(const Matrix& values, Matrix& out) const;

 private:
  static constexpr std::size_t strip_rows = 192;

  Range rows_;
  std::vector<Matrix> strips_;  // each up to and with its square on the diagonal
};

}  // namespace pifa_fast::detail
