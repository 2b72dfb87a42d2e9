#include "shapes/feed_map.hpp"

#include "math/matrix.hpp"

namespace pifa_fast::detail {

void FeedMap::fill(const Values& x, const Values& y, Complex* out) const {
  constexpr std::size_t group = 4;  // rows that stay in the cache until the logarithm joins them
  const double cost = 2 + static_cast<double>(terms) / 8;
  parallel_tiles({x.size(), y.size()}, {1024, 256}, cost, [&](Range rows, Range columns) {
    Matrix table(terms, 2 * columns.size), parts(3, columns.size), weights(group, terms);
    ComplexVector entries(terms);
    for (std::size_t j = 0; j < columns.size; ++j) {
      parts[0][j] = y[columns.begin + j];
      const ImageColumn own = column(parts[0][j], entries.data());
      parts[1][j] = own.p;
      parts[2][j] = own.q;
      for (std::size_t p = 0; p < terms; ++p) {
        table[p][2 * j] = entries[p].real();
        table[p][2 * j + 1] = entries[p].imag();
      }
    }
    Matrix smooth(group, 2 * columns.size);
    for_each_piece(rows, group, [&](Range part) {
      ImageRow own[group];
      for (std::size_t i = 0; i < part.size; ++i) own[i] = row(x[part.begin + i], weights[i]);
      dispatch([&](auto path) {
        multiply_rows(path, {weights[0], part.size, terms, weights.stride(), table[0],
                             table.stride(), smooth[0], smooth.columns(), smooth.stride()});
        for (std::size_t i = 0; i < part.size; ++i) {
          Complex* first = out + (part.begin + i) * y.size() + columns.begin;
          add_images(path, {images, reactance, own[i], parts[0], parts[1], parts[2], smooth[i],
                            columns.size, reinterpret_cast<double*>(first), 2 * y.size()});
        }
      });
    });
  });
}

}  // namespace pifa_fast::detail
