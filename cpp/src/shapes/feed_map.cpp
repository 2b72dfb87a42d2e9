#include "shapes/feed_map.hpp"

#include <algorithm>

#include "math/matrix.hpp"
#include "math/products.hpp"

namespace pifa_fast::detail {
namespace {

struct Columns {
  Matrix table;  // [terms, columns], complex
  Vector y, p, q;
  Vector least_y;  // of each column and all after it

  Columns(const FeedMap& map, const Values& axis, Range part)
      : y(round_up(part.size, pack_multiple)), p(y.size()), q(y.size()), least_y(part.size) {
    axis.copy(part.begin, part.size, y.data());
    Matrix entries(part.size, 2 * map.terms);
    parallel_ranges(part.size, 64, 400, [&](Range task) {
      for (std::size_t j = task.begin; j < task.end(); ++j) {
        const ImageColumn own = map.column(y[j], complex_row(entries, j));
        p[j] = own.p;
        q[j] = own.q;
      }
    });
    double least = infinity;
    for (std::size_t j = part.size; j-- > 0;) least_y[j] = least = std::min(least, y[j]);
    table = transpose_of<Complex>(entries);
  }

  /// How many there are, up to the last one with y ≤ high.
  std::size_t up_to(double high) const {
    const auto beyond = std::upper_bound(least_y.begin(), least_y.end(), high);
    return static_cast<std::size_t>(beyond - least_y.begin());
  }
};

}  // namespace

void FeedMap::fill(const Values& x, const Values& y, Complex* out) const {
  constexpr std::size_t group = 8;  // rows that stay in the cache until the logarithm joins them
  const auto fill_tile = [&](const Columns& own, Range rows, Range columns) {
    Matrix weights(group, terms), smooth(group, 2 * own.y.size());
    for_each_piece(rows, group, [&](Range part) {
      ImageRow parts[group];
      std::size_t on_plate = 0;
      for (std::size_t i = 0; i < part.size; ++i) {
        parts[i] = row(x[part.begin + i], weights[i]);
        on_plate = std::max(on_plate, own.up_to(parts[i].y_high));
      }
      multiply_into(weights, own.table, 0, on_plate, complex_row(smooth, 0), smooth.stride() / 2);
      for (std::size_t i = 0; i < part.size; ++i) {
        Complex* first = out + (part.begin + i) * y.size() + columns.begin;
        dispatch([&](auto path) {
          add_images(path,
                     {images, unit.real(), unit.imag(), parts[i], own.y.data(), own.p.data(),
                      own.q.data(), smooth[i], columns.size, reinterpret_cast<double*>(first)});
        });
      }
    });
  };
  parallel_tiles(
      {x.size(), y.size()}, {64, std::clamp<std::size_t>(32768 / terms, 256, 1024)},
      2 + static_cast<double>(terms) / 16,
      [&](Range columns) { return Columns(*this, y, columns); }, fill_tile);
}

}  // namespace pifa_fast::detail
