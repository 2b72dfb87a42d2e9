#include "shapes/even_map.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "runtime/parallel.hpp"

namespace pifa_fast::detail {

void fill_even_map(const Values& x, double size, std::size_t columns, Complex* out,
                   const std::function<void(const Values&)>& fill) {
  const std::size_t rows = x.size(), copies = rows / 2;
  std::vector<double> half;
  for (std::size_t i = 0; i < rows - copies; ++i) {
    half.push_back(x[i]);
    if (!(std::abs(half[i] + x[rows - 1 - i]) <= 1e-14 * size)) return fill(x);
  }
  fill(half);
  // The latest rows go first, since they are still in the cache.
  parallel_ranges(copies, 65536 / (columns + 1) + 1, static_cast<double>(columns), [&](Range part) {
    for (std::size_t i = part.begin; i < part.end(); ++i) {
      std::copy_n(out + (copies - 1 - i) * columns, columns, out + (rows - copies + i) * columns);
    }
  });
}

}  // namespace pifa_fast::detail
