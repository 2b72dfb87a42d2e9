#include "math/tile_factors.hpp"

#include <atomic>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <thread>

#include "math/aligned_array.hpp"
#include "math/tile_kernels.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail {

/// Of tasks that each need all those before them, but the latest only near their own end.
template <class Real>
class TileFactors<Real>::Finished {
 public:
  template <class Task>
  void run(Range all, double nanoseconds, Task&& task) {
    count_ = all.begin;
    run_tasks(all.size, nanoseconds, [&](std::size_t index) {
      try {
        task(all.begin + index);
        count_.store(all.begin + index + 1, std::memory_order_release);
      } catch (const Abandoned&) {  // the task that failed reports why
      } catch (...) {
        failed_ = true;
        throw;
      }
    });
  }

  void wait_for(std::size_t task) const {
    for (int spins = 0; count_.load(std::memory_order_acquire) <= task; ++spins) {
      if (failed_) throw Abandoned();
      if (spins > 2000) std::this_thread::yield();
    }
  }

 private:
  struct Abandoned {};

  std::atomic<std::size_t> count_{0};
  std::atomic<bool> failed_{false};
};

// A strip's part of DU is U⁻ᵀ times its part of A, so each strip is a forward substitution.
template <class Real>
TileFactors<Real>::TileFactors(TileFactors inner, std::size_t size, const RowWriter& write_row)
    : strips_(std::move(inner.strips_)) {
  const std::size_t first = strips_.size(), held = first > 0 ? strips_.back().rows.end() : 0;
  const std::size_t count = first + count_pieces(size - held, tile_side);
  const auto room = [&](std::size_t end) {
    return (triangle_size(end) - triangle_size(first)) * tile_area + (end - first) * tile_side;
  };
  const auto all = aligned_array<Real>(room(count));
  for_each_piece({held, size - held}, tile_side, [&](Range rows) {
    const std::size_t n = strips_.size();
    strips_.push_back({rows, {all, all.get() + room(n)}, all.get() + room(n + 1) - tile_side});
  });

  Stage stage("factorising", count * count * count - first * first * first);
  Finished finished;
  const auto cost = static_cast<double>((size - held) * size * (100 + size)) / 100;
  finished.run({first, count - first}, cost, [&](std::size_t own) {
    const auto columns = aligned_array<Real>((own + 1) * tile_area);
    write_columns(own, write_row, columns.get());
    Real* square = columns.get() + own * tile_area;
    Vector sizes(tile_side), taken(tile_side);
    for (std::size_t i = 0; i < tile_side; ++i) sizes[i] = std::abs(square[i * tile_side + i]);
    Real most[tile_side] = {};
    for (std::size_t other = 0; other < own; ++other) {
      finished.wait_for(other);
      Real *scaled = columns.get() + other * tile_area,
           *tile = strips_[own].tiles.get() + other * tile_area;
      subtract_above(other, columns.get(), tile_side, nullptr);
      divide_by_diagonal(other, true, scaled, tile_side);
      for (std::size_t i = 0; i < tile_side; ++i) {
        const Real inverse = strips_[other].inverse_pivots[i];
        for (std::size_t j = 0, n = i * tile_side; j < tile_side; ++j, ++n) {
          const Real before = scaled[n], after = before * inverse;
          tile[n] = after, most[j] = std::max(most[j], std::abs(before * after));
        }
      }
      dispatch([&](auto path) {
        subtract_tile_product(path, TileProduct<Real>{tile, true, scaled, square, tile_side, tile});
      });
    }
    std::copy_n(most, tile_side, taken.begin());
    factor_diagonal(own, square, sizes, taken);
    for (std::size_t i = 0; i < tile_side; ++i)
      strips_[own].growth = std::max(strips_[own].growth, taken[i] / sizes[i]);
    stage.advance(3 * own * (own + 1) + 1);
  });
}

template <class Real>
void TileFactors<Real>::write_columns(std::size_t strip, const RowWriter& write_row,
                                      Real* columns) const {
  constexpr std::size_t together = 16;
  const Range own = strips_[strip].rows;
  std::fill_n(columns, (strip + 1) * tile_area, Real(0));
  for (std::size_t i = own.size; i < tile_side; ++i)
    columns[strip * tile_area + i * (tile_side + 1)] = 1;
  Matrix rows(together, own.end());
  for_each_piece({0, own.size}, together, [&](Range some) {
    for (std::size_t i = 0; i < some.size; ++i) write_row(own.begin + some.begin + i, rows[i]);
    for (std::size_t other = 0; other <= strip; ++other) {
      Real* to = columns + other * tile_area + some.begin;
      const Range its = strips_[other].rows;
      for (std::size_t j = its.begin; j < its.end(); ++j, to += tile_side) {
        for (std::size_t i = 0; i < some.size; ++i) to[i] = static_cast<Real>(rows[i][j]);
      }
    }
  });
}

template <class Real>
void TileFactors<Real>::factor_diagonal(std::size_t strip, const Real* square, const Vector& sizes,
                                        Vector& taken) const {
  Matrix upper = Matrix::unwritten(tile_side, tile_side), inverse(tile_side, tile_side);
  for (std::size_t i = 0; i < tile_side; ++i)
    std::copy_n(square + i * tile_side, tile_side, upper[i]);
  Real* inverse_pivots = strips_[strip].inverse_pivots;
  for (std::size_t p = 0; p < tile_side; ++p) {
    double* row = upper[p];
    // A pivot that rounding has cancelled takes the size of that rounding.
    const double smallest = sizes[p] * std::numeric_limits<Real>::epsilon();
    const double by = 1 / std::copysign(std::max(std::abs(row[p]), smallest), row[p]);
    if (!std::isfinite(inverse_pivots[p] = static_cast<Real>(by)))
      throw std::runtime_error("the equations are singular");
    for (std::size_t i = p + 1; i < tile_side; ++i) {
      add_multiple(upper[i] + i, -by * row[i], row + i, tile_side - i);
      taken[i] = std::max(taken[i], std::abs(by * row[i] * row[i]));
      row[i] *= by;
    }
  }
  Real* tile = strips_[strip].tiles.get() + strip * tile_area;
  for (std::size_t i = tile_side; i-- > 0;) {
    for (std::size_t p = i + 1; p < tile_side; ++p)
      add_multiple(inverse[i] + p, -upper[i][p], inverse[p] + p, tile_side - p);
    for (std::size_t j = 0; j < tile_side; ++j)
      tile[i * tile_side + j] = static_cast<Real>(-inverse[i][j]);
    inverse[i][i] = 1;
  }
}

template <class Real>
void TileFactors<Real>::subtract_above(std::size_t strip, Real* values, std::size_t width,
                                       const Finished* finished) const {
  const Real* tile = strips_[strip].tiles.get();
  for (std::size_t other = 0; other < strip; ++other, tile += tile_area) {
    if (finished) finished->wait_for(other);
    dispatch([&](auto path) {
      subtract_tile_product(
          path, TileProduct<Real>{tile, true, values + other * tile_side * width,
                                  values + strip * tile_side * width, width, tile + tile_area});
    });
  }
}

template <class Real>
void TileFactors<Real>::divide_by_diagonal(std::size_t strip, bool transposed, Real* rows,
                                           std::size_t width) const {
  const std::vector<Real> before(rows, rows + tile_side * width);
  const Real* tile = strips_[strip].tiles.get() + strip * tile_area;
  dispatch([&](auto path) {
    subtract_tile_product(path,
                          TileProduct<Real>{tile, transposed, before.data(), rows, width, tile});
  });
}

template <class Real>
void TileFactors<Real>::solve(Matrix& columns) const {
  const std::size_t count = strips_.size(), width = round_up(columns.columns(), 16);
  const auto values = aligned_array<Real>(count * tile_side * width);
  const auto rows_of = [&](std::size_t strip) { return values.get() + strip * tile_side * width; };
  const auto cost = static_cast<double>(count * count * tile_area * width) / 60;
  Finished down, up;
  down.run({0, count}, cost, [&](std::size_t own) {
    const Range rows = strips_[own].rows;
    std::fill_n(rows_of(own), tile_side * width, Real(0));
    for (std::size_t i = 0; i < rows.size; ++i) {
      for (std::size_t j = 0; j < columns.columns(); ++j)
        rows_of(own)[i * width + j] = static_cast<Real>(columns[rows.begin + i][j]);
    }
    subtract_above(own, values.get(), width, &down);
    divide_by_diagonal(own, true, rows_of(own), width);
  });
  up.run({0, count}, cost, [&](std::size_t task) {
    const std::size_t own = count - 1 - task;
    const Strip& strip = strips_[own];
    for (std::size_t i = 0; i < tile_side; ++i) {
      for (std::size_t j = 0; j < width; ++j)
        rows_of(own)[i * width + j] *= strip.inverse_pivots[i];
    }
    const auto tile_of = [&](std::size_t other) {
      return strips_[other].tiles.get() + own * tile_area;
    };
    for (std::size_t other = count - 1; other > own; --other) {
      up.wait_for(count - 1 - other);
      dispatch([&](auto path) {
        subtract_tile_product(path, TileProduct<Real>{tile_of(other), false, rows_of(other),
                                                      rows_of(own), width, tile_of(other - 1)});
      });
    }
    divide_by_diagonal(own, false, rows_of(own), width);
    for (std::size_t i = 0; i < strip.rows.size; ++i)
      std::copy_n(rows_of(own) + i * width, columns.columns(), columns[strip.rows.begin + i]);
  });
}

template <class Real>
double TileFactors<Real>::growth() const {
  double most = 0;
  for (const Strip& strip : strips_) most = std::max(most, strip.growth);
  return most;
}

template class TileFactors<float>;
template class TileFactors<double>;

}  // namespace pifa_fast::detail
