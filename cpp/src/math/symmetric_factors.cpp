#include "math/symmetric_factors.hpp"

#include <cmath>
#include <stdexcept>

#include "math/complex_kernels.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail {
namespace {

constexpr double nanoseconds_a_product = 0.3;

/// Without the checks for NaN that keep std::complex from being vectorized.
Complex plain_product(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

}  // namespace

SymmetricFactors::SymmetricFactors(Matrix upper)
    : upper_(std::move(upper)), diagonal_(upper_.rows()) {
  const std::size_t size = upper_.rows();
  Stage stage("factorising", size * size * size);
  for_each_piece({0, size}, ComplexUpdate::most_terms, [&](Range block) {
    const std::size_t before = size - block.begin, after = size - block.end();
    factor(block);
    eliminate(block, {block.end(), after});
    stage.advance(before * before * before - after * after * after);
  });
}

void SymmetricFactors::factor(Range rows) {
  if (rows.size > 1) {
    const Range first{rows.begin, rows.size / 2}, second{first.end(), rows.size - first.size};
    factor(first);
    eliminate(first, second);
    return factor(second);
  }
  Complex* row = complex_row(upper_, rows.begin);
  const Complex inverse = 1.0 / (diagonal_[rows.begin] = row[rows.begin]);
  if (!std::isfinite(std::abs(inverse))) throw std::runtime_error("the equations are singular");
  for (std::size_t j = rows.begin; j < upper_.rows(); ++j) row[j] = plain_product(row[j], inverse);
}

void SymmetricFactors::eliminate(Range done, Range rest) {
  if (rest.size == 0) return;
  ComplexVector left(rest.size * done.size);
  for (std::size_t i = 0; i < rest.size; ++i) {
    for (std::size_t p = 0; p < done.size; ++p) {
      left[i * done.size + p] = plain_product(diagonal_[done.begin + p],
                                              complex_row(upper_, done.begin + p)[rest.begin + i]);
    }
  }
  const std::size_t width = upper_.rows() - rest.begin, piece = rest.size < width ? 192 : 24;
  const std::size_t count = count_pieces(width, piece);
  const auto cost = static_cast<double>(rest.size * done.size * width) * nanoseconds_a_product;
  run_tasks(count, cost, [&](std::size_t task) {
    const Range columns = nth_piece(count - 1 - task, width, piece);  // the tallest first
    const std::size_t first = 2 * (rest.begin + columns.begin);
    dispatch([&](auto path) {
      subtract_product(
          path, {reinterpret_cast<const double*>(left.data()), 2 * done.size, 2,
                 upper_[done.begin] + first, upper_.stride(), upper_[rest.begin] + first,
                 upper_.stride(), std::min(rest.size, columns.end()), done.size, columns.size});
    });
  });
}

void SymmetricFactors::substitute(Matrix& values, Range rows, bool downward) const {
  if (rows.size <= 1) return;
  Range first{rows.begin, rows.size / 2}, second{first.end(), rows.size - first.size};
  if (!downward) std::swap(first, second);
  substitute(values, first, downward);
  subtract_product(upper_, downward, values, second, first, values);
  substitute(values, second, downward);
}

void SymmetricFactors::solve(Matrix& rows) const {
  substitute(rows, {0, upper_.rows()}, true);
  for (std::size_t i = 0; i < upper_.rows(); ++i) {
    const Complex inverse = 1.0 / diagonal_[i];
    Complex* row = complex_row(rows, i);
    for (std::size_t j = 0; j < rows.columns() / 2; ++j) row[j] = plain_product(row[j], inverse);
  }
  substitute(rows, {0, upper_.rows()}, false);
}

void subtract_product(const Matrix& left, bool transposed, const Matrix& right, Range rows,
                      Range terms, Matrix& out) {
  const std::size_t columns = out.columns() / 2;
  const std::size_t row_step = transposed ? 2 : left.stride(),
                    term_step = transposed ? left.stride() : 2;
  const double cost = static_cast<double>(terms.size * columns) * nanoseconds_a_product;
  parallel_ranges(rows.size, 64, cost, [&](Range task) {
    const std::size_t first = rows.begin + task.begin;
    for_each_piece(terms, ComplexUpdate::most_terms, [&](Range part) {
      dispatch([&](auto path) {
        subtract_product(path, {left[0] + first * row_step + part.begin * term_step, row_step,
                                term_step, right[part.begin], right.stride(), out[first],
                                out.stride(), task.size, part.size, columns});
      });
    });
  });
}

}  // namespace pifa_fast::detail
