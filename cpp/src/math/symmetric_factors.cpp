#include "math/symmetric_factors.hpp"

#include <cmath>
#include <stdexcept>

#include "math/update_kernels.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail {
namespace {

template <class Scalar>
constexpr double nanoseconds_a_product = 0.06 * doubles_in<Scalar> * doubles_in<Scalar>;

constexpr std::size_t tile_rows = 6;  // the kernel is quickest on multiples of this

/// Without the checks for NaN that keep std::complex from being vectorized.
Complex plain_product(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}
double plain_product(double a, double b) { return a * b; }

template <class Scalar>
void subtract_multiple(Scalar* from, Scalar factor, const Scalar* row, Range columns) {
  for (std::size_t j = columns.begin; j < columns.end(); ++j)
    from[j] -= plain_product(factor, row[j]);
}

std::pair<Range, Range> halves_of(Range rows) {
  const std::size_t half = round_up(rows.size / 2, tile_rows);
  return {{rows.begin, half}, {rows.begin + half, rows.size - half}};
}

}  // namespace

// For each block of rows: its square, the rest of its rows, and then all the rows below.
template <class Scalar>
SymmetricFactors<Scalar>::SymmetricFactors(Matrix upper)
    : upper_(std::move(upper)), diagonal_(size()), inverses_(size()) {
  constexpr std::size_t wide = 4 * margin;
  Stage stage("factorising", size() * size() * size());
  for_each_piece({0, size()}, size() < 600 ? margin : 2 * margin, [&](Range block) {
    const std::size_t before = size() - block.begin, after = size() - block.end();
    const double cost = nanoseconds_a_product<Scalar> * static_cast<double>(block.size);
    factor(block, block, true);
    std::vector<Scalar> scaled(after * block.size);
    parallel_ranges(after, 2 * margin, cost * static_cast<double>(2 * block.size), [&](Range part) {
      const Range columns{block.end() + part.begin, part.size};
      factor(block, columns, false);
      const std::vector<Scalar> own = scaled_columns(block, columns);
      std::copy(own.begin(), own.end(), &scaled[part.begin * block.size]);
    });
    const std::size_t piece = after > 4 * wide ? wide : margin;
    parallel_ranges(after, piece, cost * static_cast<double>(after) / 2, [&](Range part) {
      const Range rest{block.end() + part.begin, part.size};
      // Down the diagonal in steps, and then all that lies to the right.
      for_each_piece(rest, margin / 2, [&](Range rows) {
        eliminate(block, rows, {rows.begin, rest.end() - rows.begin},
                  &scaled[(rows.begin - block.end()) * block.size]);
      });
      eliminate(block, rest, {rest.end(), size() - rest.end()}, &scaled[part.begin * block.size]);
    });
    stage.advance(before * before * before - after * after * after);
  });
}

template <class Scalar>
void SymmetricFactors<Scalar>::factor(Range rows, Range columns, bool with_pivots) {
  const auto from = [&](std::size_t row) {
    return with_pivots ? Range{row, columns.end() - row} : columns;
  };
  if (rows.size > tile_rows) {
    const auto [first, second] = halves_of(rows);
    factor(first, columns, with_pivots);
    eliminate(first, second, from(second.begin), scaled_columns(first, second).data());
    return factor(second, columns, with_pivots);
  }
  for (std::size_t i = rows.begin; i < rows.end(); ++i) {
    Scalar* row = row_of<Scalar>(upper_, i);
    for (std::size_t p = rows.begin; p < i; ++p) {
      const Scalar* above = row_of<Scalar>(upper_, p);
      subtract_multiple(row, plain_product(diagonal_[p], above[i]), above, from(i));
    }
    if (with_pivots) {
      inverses_[i] = 1.0 / (diagonal_[i] = row[i]);
      if (!std::isfinite(std::abs(inverses_[i])))
        throw std::runtime_error("the equations are singular");
    }
    const Scalar inverse = inverses_[i];
    for (std::size_t j = from(i).begin; j < columns.end(); ++j)
      row[j] = plain_product(row[j], inverse);
  }
}

template <class Scalar>
std::vector<Scalar> SymmetricFactors<Scalar>::scaled_columns(Range done, Range rest) const {
  std::vector<Scalar> scaled(rest.size * done.size);
  for (std::size_t p = 0; p < done.size; ++p) {
    const Scalar *row = row_of<Scalar>(upper_, done.begin + p) + rest.begin,
                 pivot = diagonal_[done.begin + p];
    for (std::size_t i = 0; i < rest.size; ++i)
      scaled[i * done.size + p] = plain_product(pivot, row[i]);
  }
  return scaled;
}

template <class Scalar>
void SymmetricFactors<Scalar>::eliminate(Range done, Range rest, Range columns,
                                         const Scalar* scaled) {
  constexpr std::size_t parts = doubles_in<Scalar>;
  const std::size_t first = parts * columns.begin;
  dispatch([&](auto path) {
    subtract_product(path,
                     {parts == 2, reinterpret_cast<const double*>(scaled), parts * done.size, parts,
                      upper_[done.begin] + first, upper_.stride(), upper_[rest.begin] + first,
                      upper_.stride(), rest.size, done.size, parts * columns.size});
  });
}

template <class Scalar>
void SymmetricFactors<Scalar>::substitute(Matrix& values, Range rows, bool downward) const {
  if (rows.size > tile_rows) {
    auto [first, second] = halves_of(rows);
    if (!downward) std::swap(first, second);
    substitute(values, first, downward);
    subtract_product<Scalar>(upper_, downward, values, second, first, values);
    return substitute(values, second, downward);
  }
  for (std::size_t n = 1; n < rows.size; ++n) {
    for (std::size_t m = 0; m < n; ++m) {
      const std::size_t i = downward ? rows.begin + n : rows.end() - 1 - n;
      const std::size_t p = downward ? rows.begin + m : rows.end() - 1 - m;
      subtract_multiple(row_of<Scalar>(values, i),
                        row_of<Scalar>(upper_, std::min(i, p)) [std::max(i, p)],
                        row_of<Scalar>(values, p), { 0, values.columns() / doubles_in<Scalar> });
    }
  }
}

template <class Scalar>
void SymmetricFactors<Scalar>::scale(Matrix& rows) const {
  for (std::size_t i = 0; i < size(); ++i) {
    Scalar* row = row_of<Scalar>(rows, i);
    for (std::size_t j = 0; j < rows.columns() / doubles_in<Scalar>; ++j) {
      row[j] = plain_product(row[j], inverses_[i]);
    }
  }
}

template <class Scalar>
BorderedFactors<Scalar>::BorderedFactors(const SymmetricFactors<Scalar>& inner, Matrix border)
    : inner_(inner), schur_(schur_complement(std::move(border))) {}

template <class Scalar>
Matrix BorderedFactors<Scalar>::schur_complement(Matrix border) {
  const Range own{0, border.rows() - inner_.size()};
  if (own.size == 0) return {};
  Matrix schur = border.rows_in({inner_.size(), own.size});
  inner_.down(border);
  inner_.scale(spread_ = border);
  subtract_product<Scalar>(border, true, spread_, own, {0, inner_.size()}, schur);
  return schur;
}

template <class Scalar>
void BorderedFactors<Scalar>::solve(Matrix& rows) const {
  const Range own{0, schur_.size()}, others{0, inner_.size()};
  if (own.size == 0) return inner_.solve(rows);
  Matrix last = rows.rows_in({others.size, own.size});
  inner_.down(rows);
  subtract_product<Scalar>(spread_, true, rows, own, others, last);
  schur_.solve(last);
  inner_.scale(rows);
  subtract_product<Scalar>(spread_, false, last, others, own, rows);
  inner_.up(rows);
  for (std::size_t i = 0; i < own.size; ++i)
    std::copy_n(last[i], last.columns(), rows[others.size + i]);
}

template <class Scalar>
void subtract_product(const Matrix& left, bool transposed, const Matrix& right, Range rows,
                      Range terms, Matrix& out) {
  constexpr std::size_t parts = doubles_in<Scalar>;
  const std::size_t row_step = transposed ? parts : left.stride(),
                    term_step = transposed ? left.stride() : parts;
  const double cost =
      static_cast<double>(terms.size * (8 + out.columns()) / parts) * nanoseconds_a_product<Scalar>;
  // With few columns, memory is the limit, and it is quickest along whole rows.
  const std::size_t together = transposed            ? 48
                               : out.columns() <= 16 ? 1024
                                                     : ProductUpdate::most_terms;
  parallel_ranges(
      rows.size, (transposed || out.columns() > 16 ? 16 : 8) * tile_rows, cost, [&](Range task) {
        const std::size_t first = rows.begin + task.begin;
        for_each_piece(terms, together, [&](Range part) {
          dispatch([&](auto path) {
            subtract_product(path, {parts == 2, left[0] + first * row_step + part.begin * term_step,
                                    row_step, term_step, right[part.begin], right.stride(),
                                    out[first], out.stride(), task.size, part.size, out.columns()});
          });
        });
      });
}

template class SymmetricFactors<double>;
template class SymmetricFactors<Complex>;
template class BorderedFactors<double>;
template class BorderedFactors<Complex>;
template void subtract_product<double>(const Matrix&, bool, const Matrix&, Range, Range, Matrix&);

}  // namespace pifa_fast::detail
