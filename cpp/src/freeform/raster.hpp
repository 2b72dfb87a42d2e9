// Copper as pixels on a lattice, and the rules that keep it fit to be made.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace pifa_fast::detail::freeform {

using Pixels = std::vector<std::size_t>;
/// 1 or 0 for each pixel, row by row.
using Copper = std::vector<std::uint8_t>;

/// The lattice has a rim of pixels that are not free.
struct Raster {
  std::size_t width;
  Copper free;      // whether its copper may come and go
  Copper anchored;  // whether its copper would be joined to the board's
  /// The functions that reach each pixel, and the free pixels that each function needs.
  std::vector<std::vector<std::size_t>> functions_of;
  std::vector<Pixels> pixels_of;

  std::size_t height() const { return free.size() / width; }

  bool carries(const Copper& copper, std::size_t function) const;
  /// The corners of the copper at the lattice's points round these pixels, which are ascending.
  /// Nothing, if two pixels touch only at a corner there.
  std::optional<int> corners_round(const Copper& copper, const Pixels& pixels) const;
  /// Whether some copper is joined to none of the board's.
  bool has_island(const Copper& copper) const;
};

}  // namespace pifa_fast::detail::freeform
