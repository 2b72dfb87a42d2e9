#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

#include "math/matrix_kernels.hpp"
#include "pifa_fast/constants.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail {

/// Real and row-major, at first all zeros. Rows are aligned and padded as multiply_rows needs.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns);
  /// For a caller that writes every element: only the padding is zeroed.
  static Matrix unwritten(std::size_t rows, std::size_t columns);

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  std::size_t stride() const { return stride_; }

  double* operator[](std::size_t row) {
    return reinterpret_cast<double*>(lines_.data()) + row * stride_;
  }
  const double* operator[](std::size_t row) const {
    return reinterpret_cast<const double*>(lines_.data()) + row * stride_;
  }

  /// Adds factor·other, which may be smaller, at the top left.
  Matrix& add(double factor, const Matrix& other);
  Matrix transposed() const;
  Matrix rows_in(Range rows) const;

 private:
  struct alignas(64) Line {
    static constexpr std::size_t size = 8;
    double values[size];
    Line() {}  // so that a vector does not zero it
  };

  /// Zeroes each row from `first_zero` on.
  Matrix(std::size_t rows, std::size_t columns, std::size_t first_zero);

  std::size_t rows_ = 0, columns_ = 0, stride_ = 0;
  std::vector<Line> lines_;
};

Matrix operator*(const Matrix& left, const Matrix& right);

/// Writes `columns` of left·right, where `right` holds complex values and starts at its row
/// `first`.
void multiply_into(const Matrix& left, const Matrix& right, std::size_t first, std::size_t columns,
                   Complex* out, std::size_t out_stride);

/// A Scalar is double or Complex. A row holds complex values as re, im, re, im, ...
template <class Scalar>
inline constexpr std::size_t doubles_in = sizeof(Scalar) / sizeof(double);

template <class Scalar>
Scalar* row_of(Matrix& matrix, std::size_t row) {
  return reinterpret_cast<Scalar*>(matrix[row]);
}
template <class Scalar>
const Scalar* row_of(const Matrix& matrix, std::size_t row) {
  return reinterpret_cast<const Scalar*>(matrix[row]);
}
inline Complex* complex_row(Matrix& matrix, std::size_t row) {
  return row_of<Complex>(matrix, row);
}
inline const Complex* complex_row(const Matrix& matrix, std::size_t row) {
  return row_of<Complex>(matrix, row);
}

struct ComplexMatrix {
  Matrix re, im;

  Complex operator()(std::size_t row, std::size_t column) const {
    return {re[row][column], im[row][column]};
  }
};

using Vector = std::vector<double>;
using ComplexVector = std::vector<Complex>;

inline double dot(const double* a, const double* b, std::size_t count) {
  return std::transform_reduce(a, a + count, b, 0.0);
}

inline void add_multiple(double* to, double factor, const double* values, std::size_t count) {
  if (factor == 0) return;
  for (std::size_t j = 0; j < count; ++j) to[j] += factor * values[j];
}

inline Complex dot(const ComplexVector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), Complex());
}

/// Re v†Mv.
double quadratic_form(const Matrix& matrix, const ComplexVector& vector);
double squared_norm(const ComplexVector& vector);

/// The place of (row, column) in a symmetric matrix's lower triangle, stored row by row.
inline std::size_t triangle_index(std::size_t row, std::size_t column) {
  return row >= column ? row * (row + 1) / 2 + column : column * (column + 1) / 2 + row;
}

inline std::size_t triangle_size(std::size_t rows) { return rows * (rows + 1) / 2; }

}  // namespace pifa_fast::detail
