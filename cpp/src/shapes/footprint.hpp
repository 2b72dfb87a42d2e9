// The convex patch of ground that a plate, or its grown cavity, covers.
#pragma once

#include <vector>

#include "shapes/cavity.hpp"

namespace pifa_fast::detail {

/// A turn about the origin, and then a shift.
struct Pose {
  Point at{0, 0};
  double cos = 1, sin = 0;

  Point turned(Point p) const { return {cos * p.x - sin * p.y, sin * p.x + cos * p.y}; }
  Point unturned(Point p) const { return {cos * p.x + sin * p.y, cos * p.y - sin * p.x}; }
  Point moved(Point p) const { return {at.x + turned(p).x, at.y + turned(p).y}; }
};

class Footprint {
 public:
  Footprint(const Plate& plate, double growth);

  /// From the origin to the farthest point.
  double reach() const { return reach_; }
  double perimeter() const { return perimeter_; }

  /// The distance between two copies, or at most 0 if they overlap. Far apart, a lower bound.
  double gap(Pose first, Pose second) const;

 private:
  /// The greatest direction·p.
  double support(Point direction) const;

  std::vector<Point> marks_;  // the corners, and an arc's centre
  double arc_ = 0, reach_, perimeter_;
};

}  // namespace pifa_fast::detail
