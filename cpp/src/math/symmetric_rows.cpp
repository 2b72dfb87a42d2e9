#include "math/symmetric_rows.hpp"

#include <utility>

#include "math/symmetric_factors.hpp"

namespace pifa_fast::detail {

SymmetricRows::SymmetricRows(const Matrix& last_rows)
    : rows_{last_rows.columns() - last_rows.rows(), last_rows.rows()},
      strips_(count_pieces(rows_.size, strip_rows)) {
  parallel_ranges(rows_.size, strip_rows, static_cast<double>(rows_.end()), [&](Range part) {
    Matrix& strip = strips_[part.begin / strip_rows] =
        Matrix::unwritten(part.size, rows_.begin + part.end());
    for (std::size_t i = 0; i < part.size; ++i)
      std::copy_n(last_rows[part.begin + i], strip.columns(), strip[i]);
  });
}

void SymmetricRows::add_row(std::size_t row, double factor, double* out) const {
  for (const Matrix& strip : strips_) {
    const Range own{strip.columns() - strip.rows(), strip.rows()};
    if (own.holds(row)) add_multiple(out, factor, strip[row - own.begin], own.end());
    for (std::size_t i = 0; i < own.size && row < own.begin; ++i)
      out[own.begin + i] += factor * strip[i][row];
  }
}

void SymmetricRows::add_product(const Matrix& values, Matrix& out) const {
  for (const Matrix& strip : strips_) {
    const Range own{0, strip.rows()}, before{0, strip.columns() - own.size};
    Matrix minus(own.size, values.columns());
    subtract_product<double>(strip, false, values, own, {0, strip.columns()}, minus);
    for (std::size_t i = 0; i < own.size; ++i) {
      for (std::size_t j = 0; j < minus.columns(); ++j) {
        out[before.size + i][j] -= std::exchange(minus[i][j], -values[before.size + i][j]);
      }
    }
    subtract_product<double>(strip, true, minus, before, own, out);
  }
}

}  // namespace pifa_fast::detail
