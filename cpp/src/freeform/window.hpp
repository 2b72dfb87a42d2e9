// A few patches of the region, and the changes that may be tried within them.
#pragma once

#include "freeform/chance.hpp"
#include "freeform/raster.hpp"

namespace pifa_fast::detail::freeform {

class Window {
 public:
  /// It has patches round any of the `free` pixels, so that a change in one place can make up for a
  /// change in another.
  Window(const Raster& raster, const Pixels& free, Chance& chance);

  bool holds(std::size_t pixel) const { return holds_[pixel] != 0; }
  /// Writes the pixels that a change would flip, ascending. There may be none.
  void propose(const Copper& copper, Chance& chance, Pixels& flipped) const;

 private:
  void smear(const Copper& copper, Chance& chance, Pixels& flipped) const;

  std::size_t width_;
  Copper holds_;
  Pixels pixels_;
};

}  // namespace pifa_fast::detail::freeform
