// The lines where metal ends, bends or branches, whichever sheets it was drawn with.
#pragma once

#include "mesh/conductors.hpp"

namespace pifa_fast::detail::fullwave {

struct Edge {
  enum class Kind {
    open,
    bend,
    branch,  // or the foot of a wall on an infinite ground
  };

  Box line;
  std::size_t along;
  Kind kind;
  const Sheet* sheets[2];  // two that meet there; of an open edge, the same twice
};

/// Ascending: where any sheet or hole begins or ends along an axis.
std::vector<double> fixed_coordinates(const Conductors& conductors, std::size_t axis);

/// The metal of a horizontal sheet, as rectangles.
std::vector<Box> metal_tiles(const Sheet& sheet);

/// The straight ones, cut at every fixed coordinate.
std::vector<Edge> find_edges(const Conductors& conductors);

/// The first flat sheet that covers the point and is flat along `normal`, or null.
const Sheet* sheet_at(const Conductors& conductors, Vec3 point, std::size_t normal);

}  // namespace pifa_fast::detail::fullwave
