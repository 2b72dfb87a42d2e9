// Flat, convex polygons. All but `clipped` see them from above.
#pragma once

#include <vector>

#include "math/frame.hpp"

namespace pifa_fast::detail::fullwave {

using Polygon = std::vector<Vec3>;

/// The points where normal·r ≤ limit.
struct HalfPlane {
  Vec3 normal;
  double limit;

  HalfPlane opposite() const { return {-1 * normal, -limit}; }
};

/// Empty, if nothing is left. A corner within `rounding` of the border counts as on it.
Polygon clipped(const Polygon& polygon, Vec3 normal, double limit, double rounding);

/// A box's lowest face, anticlockwise, in the outer axes.
Polygon footprint(const Box& box, const Frame& frame = {});

double area_of(const Polygon& polygon);
/// The mean of its corners, which lies inside it.
Vec3 middle_of(const Polygon& polygon);

/// Those that hold an anticlockwise polygon.
std::vector<HalfPlane> sides_of(const Polygon& polygon);

/// The half plane that holds `own` and ends halfway to `other`, and the gap between the two.
/// The gap is negative if they overlap. Both are anticlockwise, and `other` may have no area.
std::pair<HalfPlane, double> parting(const Polygon& own, const Polygon& other);

/// What a polygon has inside all the half planes, and the convex parts that it has outside.
Polygon part_inside(Polygon polygon, const std::vector<HalfPlane>& region, double rounding);
std::vector<Polygon> parts_outside(Polygon polygon, const std::vector<HalfPlane>& region,
                                   double rounding);

}  // namespace pifa_fast::detail::fullwave
