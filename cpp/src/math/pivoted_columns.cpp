#include "math/pivoted_columns.hpp"

#include <cmath>

namespace pifa_fast::detail {

// The Gram matrix loses a panel of rows at a time. Within a panel, each new row is its pivot's row
// of that matrix, less the panel's earlier rows.
PivotedColumns::PivotedColumns(Matrix gram, double tolerance, std::size_t most) {
  constexpr std::size_t panel = 32;
  const std::size_t size = gram.rows();
  order.resize(size);
  std::iota(order.begin(), order.end(), 0);
  Vector left(size);
  for (std::size_t i = 0; i < size; ++i) left[i] = gram[i][i];
  const double largest = size > 0 ? *std::max_element(left.begin(), left.end()) : 0;
  const double least = std::max(tolerance * tolerance, 1e-14 * largest);

  std::size_t rank = 0;
  for (std::size_t first = 0; rank < std::min(size, most); ++rank) {
    const auto pivot = static_cast<std::size_t>(
        std::max_element(left.data() + rank, left.data() + size) - left.data());
    if (!(left[pivot] > least)) break;
    if (rank == first + panel) {
      const MatrixBlock rest = MatrixBlock(gram).columns_in({rank, size - rank});
      const ConstBlock done = rest.rows_in({first, panel});
      add_upper_product(rest.rows_in({rank, size - rank}), -1, transposed(done), done);
      first = rank;
    }
    double* row = gram[rank];
    if (pivot != rank) {
      std::swap(order[rank], order[pivot]), std::swap(left[rank], left[pivot]);
      for (std::size_t i = 0; i < rank; ++i) std::swap(gram[i][rank], gram[i][pivot]);
      for (std::size_t j = rank + 1; j < pivot; ++j) std::swap(row[j], gram[j][pivot]);
      std::swap_ranges(row + pivot + 1, row + size, gram[pivot] + pivot + 1);
    }
    const std::size_t next = rank + 1, count = size - next;
    for (std::size_t i = first; i < rank; ++i)
      add_multiple(row + next, -gram[i][rank], gram[i] + next, count);
    const double inverse = 1 / (row[rank] = std::sqrt(left[rank]));
    for (std::size_t j = next; j < size; ++j) row[j] *= inverse, left[j] -= row[j] * row[j];
  }
  factor = gram.rows_in({0, rank});
  for (std::size_t i = 0; i < rank; ++i) std::fill_n(factor[i], i, 0.0);
}

Matrix PivotedColumns::interpolation() const {
  Matrix others = copy_of(ConstBlock(factor).columns_in({rank(), order.size() - rank()}));
  divide_by_upper(factor, others);
  return others;
}

Matrix gram_of(ConstBlock columns) {
  Matrix gram(columns.columns, columns.columns);
  add_upper_product(gram, 1, transposed(columns), columns);
  return gram;
}

void divide_by_upper(ConstBlock upper, MatrixBlock values) {
  const std::size_t size = values.rows;
  if (size > 6) {
    const Range top{0, round_up(size / 2, 6)}, bottom{top.size, size - top.size};
    divide_by_upper(upper.rows_in(bottom).columns_in(bottom), values.rows_in(bottom));
    add_product(values.rows_in(top), -1, plain(upper.columns_in(bottom)), values.rows_in(bottom));
    return divide_by_upper(upper, values.rows_in(top));
  }
  for (std::size_t i = size; i-- > 0;) {
    for (std::size_t p = i + 1; p < size; ++p)
      add_multiple(values[i], -upper[i][p], values[p], values.columns);
    const double inverse = 1 / upper[i][i];
    for (std::size_t j = 0; j < values.columns; ++j) values[i][j] *= inverse;
  }
}

}  // namespace pifa_fast::detail
