#include "radiation/mirror.hpp"

#include <cmath>

namespace pifa_fast::detail {
namespace {

constexpr double rounding = 3e-15;  // of two angles up to 2π, and of their sines
constexpr std::size_t shortest_stretch = 16;

}  // namespace

std::vector<Stretch> fold_at_mirror(const ResolvedAngles& azimuth) {
  std::vector<Stretch> stretches;
  std::size_t done = 0;
  // How many columns, from `left` down and from `right` up, are each other's images.
  const auto count_pairs = [&](std::size_t left, std::size_t right) {
    std::size_t count = 0;
    while (done + count <= left && right + count < azimuth.size &&
           std::abs(azimuth.cos[left - count] + azimuth.cos[right + count]) <= rounding &&
           std::abs(azimuth.sin[left - count] - azimuth.sin[right + count]) <= rounding) {
      ++count;
    }
    return count;
  };
  for (std::size_t left = 0; left < azimuth.size; ++left) {
    for (const std::size_t right : {left, left + 1}) {  // the mirror at a column, or between two
      const std::size_t count = count_pairs(left, right);
      if (count < shortest_stretch) continue;
      const std::size_t first = left + 1 - count;
      if (first > done) stretches.push_back({{done, first - done}});
      done = right + count;
      stretches.push_back({{first, count}, done});
    }
  }
  if (done < azimuth.size) stretches.push_back({{done, azimuth.size - done}});
  return stretches;
}

}  // namespace pifa_fast::detail
