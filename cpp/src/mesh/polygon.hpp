// Flat polygons in space.
#pragma once

#include <vector>

#include "math/frame.hpp"

namespace pifa_fast::detail::fullwave {

using Polygon = std::vector<Vec3>;

/// The part of a convex one where normal·r ≤ limit, which may be empty. A corner within `rounding`
/// of the border counts as on it.
Polygon clipped(const Polygon& polygon, Vec3 normal, double limit, double rounding);

/// Its normal, round which it runs anticlockwise, times its area.
Vec3 vector_area(const Polygon& polygon);
/// Twice its area over its perimeter, which is the width of a thin one.
double width_of(const Polygon& polygon);
Box box_round(const Polygon& polygon);
/// The mean of its corners.
Vec3 middle_of(const Polygon& polygon);

}  // namespace pifa_fast::detail::fullwave
