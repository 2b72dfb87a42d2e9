// Work is cut into pieces that depend on its size alone, so no result depends on the thread count.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

namespace pifa_fast::detail {

/// Runs task(0) to task(count − 1), and rethrows the first exception of any.
/// `nanoseconds` is a rough cost of them all: a short job is not worth waking a thread.
/// If a task starts, so do all before it: it may wait for an earlier one that cannot throw.
void run_tasks(std::size_t count, double nanoseconds, const std::function<void(std::size_t)>& task);

/// For a long computation with many short jobs. While it lives, this thread's helpers watch for
/// longer before they sleep, so even a short job is worth sharing.
class KeepAwake {
 public:
  KeepAwake();
  ~KeepAwake();
  KeepAwake(const KeepAwake&) = delete;
  KeepAwake& operator=(const KeepAwake&) = delete;
};

/// Runs this thread's InterruptCheck if it is due. `run_tasks` does so between tasks.
void check_interrupt();

struct Range {
  std::size_t begin;
  std::size_t size;
  std::size_t end() const { return begin + size; }
  bool holds(std::size_t index) const { return begin <= index && index < end(); }
};

inline std::size_t count_pieces(std::size_t size, std::size_t piece) {
  return size / piece + (size % piece != 0);
}

inline std::size_t round_up(std::size_t size, std::size_t multiple) {
  return count_pieces(size, multiple) * multiple;
}

inline Range nth_piece(std::size_t index, std::size_t size, std::size_t piece) {
  return {index * piece, std::min(piece, size - index * piece)};
}

/// Calls body(part) on consecutive parts of `range`, none longer than `piece`, in this thread.
template <class Body>
void for_each_piece(Range range, std::size_t piece, Body&& body) {
  for (std::size_t begin = range.begin; begin < range.end(); begin += piece) {
    body(Range{begin, std::min(piece, range.end() - begin)});
  }
}

/// Calls body(range) on the pieces of [0, size).
template <class Body>
void parallel_ranges(std::size_t size, std::size_t piece, double nanoseconds_each, Body&& body) {
  if (size == 0) return;
  if (size <= piece) return body(Range{0, size});
  run_tasks(count_pieces(size, piece), nanoseconds_each * static_cast<double>(size),
            [&](std::size_t index) { body(nth_piece(index, size, piece)); });
}

struct Extent {
  std::size_t rows;
  std::size_t columns;
};

/// Cuts a grid into near equal tiles, at most `largest`, and calls body(shared, rows, columns) on
/// each. Tiles of the same columns have one `shared`, which is prepare(columns).
template <class Prepare, class Body>
void parallel_tiles(Extent grid, Extent largest, double nanoseconds_each, Prepare&& prepare,
                    Body&& body) {
  if (grid.rows == 0 || grid.columns == 0) return;
  const auto even_out = [](std::size_t size, std::size_t most, std::size_t multiple) {
    return std::min(size, round_up(count_pieces(size, count_pieces(size, most)), multiple));
  };
  const Extent tile{even_out(grid.rows, largest.rows, 8),
                    even_out(grid.columns, largest.columns, 16)};
  const std::size_t across = count_pieces(grid.columns, tile.columns);
  const std::size_t down = count_pieces(grid.rows, tile.rows);
  const double cost = nanoseconds_each * static_cast<double>(grid.rows * tile.columns);
  // Threads share whichever loop is longer.
  run_tasks(across, across >= down ? cost * static_cast<double>(across) : 0, [&](std::size_t j) {
    const Range columns = nth_piece(j, grid.columns, tile.columns);
    const auto shared = prepare(columns);
    run_tasks(down, cost,
              [&](std::size_t i) { body(shared, nth_piece(i, grid.rows, tile.rows), columns); });
  });
}

}  // namespace pifa_fast::detail
