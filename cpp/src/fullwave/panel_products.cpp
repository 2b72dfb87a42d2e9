#include "fullwave/panel_products.hpp"

#include <atomic>
#include <thread>

#include "integrals/entry_kernels.hpp"
#include "math/aligned_array.hpp"

namespace pifa_fast::detail::fullwave {

// Memory limits this, so each tile is read once, for its rows and for its columns. Two tiles with
// the same sum of indices have neither in common. Each waits for those before it that do.
template <class Real>
void write_panel_products(const std::vector<const Panel*>& panels, const Matrix& values,
                          MatrixBlock products, const std::vector<std::function<void()>>& others) {
  std::vector<std::pair<const Panel*, Range>> blocks;
  for (const Panel* panel : panels)
    for_each_piece(panel->rows, 128, [&](Range rows) { blocks.emplace_back(panel, rows); });
  const std::size_t functions = values.rows(), vectors = values.columns(), count = blocks.size();
  const std::size_t groups = count_pieces(vectors, entry_vectors), size = panels[0]->entry_size;
  const auto packed = aligned_array<Real>(groups * functions * entry_lanes);
  const auto sums = aligned_array<Real>(groups * functions * size * entry_vectors);
  const auto values_at = [&](std::size_t group, std::size_t f) {
    return packed.get() + (group * functions + f) * entry_lanes;
  };
  const auto sums_at = [&](std::size_t group, std::size_t f) {
    return sums.get() + (group * functions + f) * size * entry_vectors;
  };
  const auto for_each_row = [&](Range rows, auto&& visit) {
    for (std::size_t group = 0; group < groups; ++group) {
      for (std::size_t f = rows.begin; f < rows.end(); ++f)
        visit(group, f, nth_piece(group, vectors, entry_vectors));
    }
  };
  const auto start = [&](std::size_t group, std::size_t f, Range own) {
    for (std::size_t n = 0; n < 2 * own.size; ++n)
      values_at(group, f)[n] = static_cast<Real>(values[f][own.begin + n / 2]);
    std::fill_n(sums_at(group, f), size * entry_vectors, Real(0));
  };
  const auto finish = [&](std::size_t group, std::size_t f, Range own) {
    for (std::size_t t = 0; t < size; ++t) {
      const Real* from = sums_at(group, f) + t / 2 * entry_lanes + t % 2;
      for (std::size_t n = 0; n < own.size; ++n)
        products[f][t * vectors + own.begin + n] = from[2 * n];
    }
  };
  const auto add = [&](const float* entries, std::size_t row_step, std::size_t column_step,
                       Range rows, Range columns, const float* next, std::size_t next_row_step,
                       std::size_t next_column_step) {
    for (std::size_t group = 0; group < groups; ++group) {
      dispatch([&](auto path) {
        add_entry_product(
            path, EntryProduct<Real>{entries, size, row_step, column_step, rows.size, columns.size,
                                     nth_piece(group, vectors, entry_vectors).size,
                                     values_at(group, columns.begin), sums_at(group, rows.begin),
                                     next, next_row_step, next_column_step});
      });
    }
  };
  std::vector<std::array<std::size_t, 3>> tiles;
  for (std::size_t sum = 0; sum < count; ++sum) {
    for (std::size_t i = 0; i < count; ++i) {
      if (const std::size_t j = (count + sum - i) % count; j <= i) tiles.push_back({sum, i, j});
    }
  }
  std::vector<std::atomic<std::size_t>> done(count);
  const auto cost = static_cast<double>(functions * functions * vectors);
  run_tasks(others.size() + tiles.size(), cost, [&](std::size_t task) {
    if (task < others.size()) return others[task]();
    const auto [sum, i, j] = tiles[task - others.size()];
    while (done[i] < sum || done[j] < sum) std::this_thread::yield();
    const Panel& panel = *blocks[i].first;
    const Range own = blocks[i].second, columns = blocks[j].second;
    const std::size_t stride = panel.stride();
    if (sum == 0) for_each_row(own, start);
    if (sum == 0 && j != i) for_each_row(columns, start);
    // Each of a strip's two uses fetches half of the next strip.
    for_each_piece(own, 16, [&, mirrored = i != j](Range rows) {
      const float* corner = panel.at(rows.begin, columns.begin);
      const float* next =
          rows.end() + rows.size <= own.end() ? corner + rows.size * stride : corner;
      add(corner, stride, size, rows, columns, next, stride, mirrored ? size / 2 : size);
      if (mirrored)
        add(corner, size, stride, columns, rows, next + columns.size * size / 2, size / 2, stride);
    });
    if (sum + 1 == count) for_each_row(own, finish);
    if (sum + 1 == count && j != i) for_each_row(columns, finish);
    // Once for each block: after the first store, another thread may already store a later sum.
    done[i] = sum + 1;
    if (j != i) done[j] = sum + 1;
  });
}

template void write_panel_products<float>(const std::vector<const Panel*>&, const Matrix&,
                                          MatrixBlock, const std::vector<std::function<void()>>&);
template void write_panel_products<double>(const std::vector<const Panel*>&, const Matrix&,
                                           MatrixBlock, const std::vector<std::function<void()>>&);

}  // namespace pifa_fast::detail::fullwave
