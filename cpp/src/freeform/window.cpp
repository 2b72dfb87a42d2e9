#include "freeform/window.hpp"

#include <algorithm>

#include "runtime/parallel.hpp"

namespace pifa_fast::detail::freeform {
namespace {

constexpr std::size_t patch_side = 4, patches_a_window = 2;

}  // namespace

Window::Window(const Raster& raster, const Pixels& free, Chance& chance)
    : width_(raster.width), holds_(raster.free.size()) {
  const std::size_t width = raster.width, height = raster.height();
  for (std::size_t n = 0; n < patches_a_window; ++n) {
    const std::size_t rows = std::min(patch_side - 2 + chance.below(5), height - 2);
    const std::size_t columns = std::min(count_pieces(patch_side * patch_side, rows), width - 2);
    const std::size_t pixel = free[chance.below(free.size())];
    const auto start = [&](std::size_t at, std::size_t span, std::size_t size) {
      return std::clamp(at + span - span / 2, span + 1, size - 1) - span;
    };
    const std::size_t first =
        start(pixel / width, rows, height) * width + start(pixel % width, columns, width);
    for (std::size_t i = 0; i < rows * columns; ++i)
      holds_[first + i / columns * width + i % columns] = 1;
  }
  for (std::size_t pixel = 0; pixel < holds_.size(); ++pixel) {
    if ((holds_[pixel] &= raster.free[pixel])) pixels_.push_back(pixel);
  }
}

void Window::propose(const Copper& copper, Chance& chance, Pixels& flipped) const {
  flipped.clear();
  smear(copper, chance, flipped);
  if (chance.below(3) == 0) smear(copper, chance, flipped);
  std::sort(flipped.begin(), flipped.end());
  flipped.erase(std::unique(flipped.begin(), flipped.end()), flipped.end());
}

// A small rectangle takes the copper of its neighbour on one side. That moves an edge, or a
// track with both its edges, or makes an end grow or shrink.
void Window::smear(const Copper& copper, Chance& chance, Pixels& flipped) const {
  constexpr std::size_t lengths[] = {1, 1, 1, 1, 2, 2, 3, 3, 4, 5, 6, 8};
  constexpr std::size_t depths[] = {1, 1, 1, 2, 2, 3};
  std::size_t first, ahead, aside;
  int attempts = 0;
  do {
    first = pixels_[chance.below(pixels_.size())];
    const std::size_t way = chance.below(8), steps[] = {1, width_};
    // A step backward wraps round, as unsigned numbers do.
    ahead = way & 1 ? steps[way / 4] : 0 - steps[way / 4];
    aside = way & 2 ? steps[1 - way / 4] : 0 - steps[1 - way / 4];
  } while (copper[first] == copper[first - ahead] && ++attempts < 20);
  const std::size_t length = lengths[chance.below(std::size(lengths))];
  const std::size_t depth = depths[chance.below(std::size(depths))];
  for (std::size_t i = 0; i < length && holds_[first]; ++i, first += aside) {
    for (std::size_t j = 0, at = first; j < depth && holds_[at]; ++j, at += ahead) {
      if (copper[at] != copper[at - ahead]) flipped.push_back(at);
    }
  }
}

}  // namespace pifa_fast::detail::freeform
