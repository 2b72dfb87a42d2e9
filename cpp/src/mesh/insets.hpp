// A group is meshed in its own axes, together with the ground round it: its inset.
#pragma once

#include "mesh/cells.hpp"

namespace pifa_fast::detail::fullwave {

struct Inset {
  /// The group, and last a sheet that stands in for a finite ground.
  Conductors own;
  Frame frame;
  std::vector<HalfPlane> region;  // whose ground it meshes
  double index;                   // the highest of the other blocks that it touches
};

/// Their regions do not overlap, and hold nothing else that stands on the ground.
std::vector<Inset> plan_insets(const Conductors& conductors);

/// The cells of all the metal, or nothing if there are more than `most`. They point into both.
std::optional<std::vector<Cell>> metal_cells(const Conductors& conductors,
                                             const std::vector<Inset>& insets, Fineness fineness,
                                             std::size_t most);

/// A part of a block's face with no metal: a rectangle, or what metal leaves of one.
struct BareCell {
  std::vector<Polygon> parts;
  bool rectangle;
};

/// Likewise. They need not match their neighbours, since no current crosses between them.
std::optional<std::vector<BareCell>> bare_cells(const Conductors& conductors, Fineness fineness,
                                                std::size_t most);

}  // namespace pifa_fast::detail::fullwave
