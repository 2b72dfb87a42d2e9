#include "freeform/raster.hpp"

#include <algorithm>

namespace pifa_fast::detail::freeform {

bool Raster::carries(const Copper& copper, std::size_t function) const {
  return std::all_of(pixels_of[function].begin(), pixels_of[function].end(),
                     [&](std::size_t pixel) { return copper[pixel] != 0; });
}

// A point is named for the first of its four pixels, and counts with the first that is listed.
std::optional<int> Raster::corners_round(const Copper& copper, const Pixels& pixels) const {
  int corners = 0;
  for (auto pixel = pixels.begin(); pixel != pixels.end(); ++pixel) {
    for (const std::size_t point : {*pixel - width - 1, *pixel - width, *pixel - 1, *pixel}) {
      bool is_counted = false;
      for (auto earlier = pixel; earlier-- != pixels.begin() && *earlier >= point;) {
        const std::size_t step = *earlier - point;
        is_counted |= step <= 1 || step == width || step == width + 1;
      }
      if (is_counted) continue;
      const int falling = copper[point] + copper[point + width + 1];
      const int rising = copper[point + 1] + copper[point + width];
      if (std::abs(falling - rising) == 2) return {};
      corners += (falling + rising) % 2;
    }
  }
  return corners;
}

bool Raster::has_island(const Copper& copper) const {
  Copper left(copper.size());
  Pixels reached;
  std::size_t count = 0;
  for (std::size_t pixel = 0; pixel < copper.size(); ++pixel) {
    if (!copper[pixel] || !free[pixel]) continue;
    ++count;
    anchored[pixel] ? reached.push_back(pixel) : void(left[pixel] = 1);
  }
  for (std::size_t n = 0; n < reached.size(); ++n) {
    const std::size_t at = reached[n];
    for (const std::size_t next : {at - width, at - 1, at + 1, at + width}) {
      if (left[next]) left[next] = 0, reached.push_back(next);
    }
  }
  return reached.size() < count;
}

}  // namespace pifa_fast::detail::freeform
