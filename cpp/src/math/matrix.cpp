#include "math/matrix.hpp"

#include "math/products.hpp"
#include "runtime/large_pages.hpp"

namespace pifa_fast::detail {

Matrix::Matrix(std::size_t rows, std::size_t columns, std::size_t first_zero)
    : rows_(rows),
      columns_(columns),
      // An odd line in the stride spreads the rows over the cache.
      stride_(round_up(columns, RowProduct::padding) + Line::size),
      lines_(rows * stride_ / Line::size) {
  if (first_zero == 0) {
    ask_for_large_pages(lines_.data(), lines_.size() * sizeof(Line));
    parallel_ranges(rows, (1 << 17) / stride_ + 1, static_cast<double>(stride_),
                    [&](Range part) { std::fill((*this)[part.begin], (*this)[part.end()], 0.0); });
  }
  for (std::size_t i = 0; i < rows && first_zero > 0; ++i)
    std::fill((*this)[i] + first_zero, (*this)[i + 1], 0.0);
}

Matrix::Matrix(std::size_t rows, std::size_t columns) : Matrix(rows, columns, 0) {}

Matrix Matrix::unwritten(std::size_t rows, std::size_t columns) { return {rows, columns, columns}; }

Matrix& Matrix::add(double factor, const Matrix& other) {
  for (std::size_t i = 0; i < other.rows(); ++i) {
    for (std::size_t j = 0; j < other.columns(); ++j) (*this)[i][j] += factor * other[i][j];
  }
  return *this;
}

Matrix Matrix::transposed() const { return transpose_of<double>(*this); }

Matrix Matrix::rows_in(Range rows) const {
  Matrix part = unwritten(rows.size, columns_);
  for (std::size_t i = 0; i < rows.size; ++i)
    std::copy_n((*this)[rows.begin + i], columns_, part[i]);
  return part;
}

Matrix operator*(const Matrix& left, const Matrix& right) {
  Matrix product = Matrix::unwritten(left.rows(), right.columns());
  dispatch([&](auto path) {
    multiply_rows(path, {left[0], left.rows(), left.columns(), left.stride(), right[0],
                         right.stride(), product[0], product.columns(), product.stride()});
  });
  return product;
}

void multiply_into(const Matrix& left, const Matrix& right, std::size_t first, std::size_t columns,
                   Complex* out, std::size_t out_stride) {
  dispatch([&](auto path) {
    multiply_rows(
        path, {left[0], left.rows(), left.columns(), left.stride(), right[first], right.stride(),
               reinterpret_cast<double*>(out), 2 * columns, 2 * out_stride});
  });
}

double quadratic_form(const Matrix& matrix, const ComplexVector& vector) {
  double sum = 0;
  for (std::size_t i = 0; i < vector.size(); ++i) {
    Complex row = 0;
    for (std::size_t j = 0; j < vector.size(); ++j) row += matrix[i][j] * vector[j];
    sum += vector[i].real() * row.real() + vector[i].imag() * row.imag();
  }
  return sum;
}

double squared_norm(const ComplexVector& vector) {
  double sum = 0;
  for (const Complex& value : vector) sum += std::norm(value);
  return sum;
}

}  // namespace pifa_fast::detail
