#include "fullwave/operator.hpp"

namespace pifa_fast::detail::fullwave {

Matrix Operator::times(double k, const Matrix& columns) const {
  const std::size_t count = round_up(columns.columns(), vectors_together);
  const Matrix each = rough_products(Matrix(columns.rows(), count).add(1, columns));
  const ComplexVector weights = terms().weights(k);
  Matrix sums(columns.rows(), columns.columns());
  for (std::size_t c = 0; c < columns.columns() / 2; ++c) {
    for (std::size_t term = 0; term < weights.size(); ++term) {
      const std::size_t re = column_of(2 * c, count, term), im = column_of(2 * c + 1, count, term);
      for (std::size_t f = 0; f < sums.rows(); ++f)
        complex_row(sums, f)[c] += weights[term] * Complex(each[f][re], each[f][im]);
    }
  }
  return sums;
}

}  // namespace pifa_fast::detail::fullwave
