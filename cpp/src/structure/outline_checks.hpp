// From a part's rings to its flat faces. An error names the part and the place.
#pragma once

#include "structure/drawn_parts.hpp"

namespace pifa_fast::detail::fullwave {

/// Below it, coordinates within a box differ by rounding alone, that of single precision included.
double rounding_within(const Box& box);

/// Without repeated points, or those in a straight line. Throws std::invalid_argument if a ring
/// crosses itself, has no area or is not flat, or if a hole is not within the first.
std::vector<Polygon> checked_rings(const std::string& name, std::vector<Polygon> rings);

/// One face; several triangles, if snapping has bent it; or none, if it has no area left.
std::vector<Face> flat_faces(const DrawnPart& part, double rounding);

}  // namespace pifa_fast::detail::fullwave
