#include "mesh/polygon.hpp"

#include "pifa_fast/constants.hpp"

namespace pifa_fast::detail::fullwave {

Polygon clipped(const Polygon& polygon, Vec3 normal, double limit, double rounding) {
  Polygon kept;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vec3 a = polygon[i], b = polygon[(i + 1) % polygon.size()];
    const double over_a = dot(normal, a) - limit, over_b = dot(normal, b) - limit;
    if (over_a <= rounding) kept.push_back(a);
    if (std::min(over_a, over_b) < -rounding && std::max(over_a, over_b) > rounding) {
      kept.push_back(a + over_a / (over_a - over_b) * (b - a));
    }
  }
  return kept.size() < 3 ? Polygon() : kept;
}

Polygon footprint(const Box& box, const Frame& frame) {
  const double z = box.low[2];
  return {frame.outer(box.low), frame.outer(Vec3{box.high[0], box.low[1], z}),
          frame.outer(Vec3{box.high[0], box.high[1], z}),
          frame.outer(Vec3{box.low[0], box.high[1], z})};
}

double area_of(const Polygon& polygon) {
  double twice = 0;
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    twice += cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0])[2];
  }
  return std::abs(twice) / 2;
}

Vec3 middle_of(const Polygon& polygon) {
  Vec3 sum{};
  for (const Vec3& corner : polygon) sum = sum + (corner - polygon[0]);
  return polygon[0] + 1 / static_cast<double>(polygon.size()) * sum;
}

std::vector<HalfPlane> sides_of(const Polygon& polygon) {
  std::vector<HalfPlane> sides;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vec3 outward = cross(polygon[(i + 1) % polygon.size()] - polygon[i], {0, 0, 1});
    if (length(outward) > 0) sides.push_back({unit(outward), dot(unit(outward), polygon[i])});
  }
  return sides;
}

std::pair<HalfPlane, double> parting(const Polygon& own, const Polygon& other) {
  std::pair<HalfPlane, double> best{{}, -infinity};
  for (const bool of_own : {true, false}) {
    for (const HalfPlane& side : sides_of(of_own ? own : other)) {
      double gap = infinity;
      for (const Vec3& corner : of_own ? other : own) {
        gap = std::min(gap, dot(side.normal, corner) - side.limit);
      }
      const HalfPlane halfway{side.normal, side.limit + gap / 2};
      if (gap > best.second) best = {of_own ? halfway : halfway.opposite(), gap};
    }
  }
  return best;
}

Polygon part_inside(Polygon polygon, const std::vector<HalfPlane>& region, double rounding) {
  for (const auto& [normal, limit] : region) polygon = clipped(polygon, normal, limit, rounding);
  return polygon;
}

// The side that cuts off the most goes first, which leaves the fewest slivers.
std::vector<Polygon> parts_outside(Polygon polygon, const std::vector<HalfPlane>& region,
                                   double rounding) {
  if (part_inside(polygon, region, rounding).empty()) return {polygon};
  for (std::vector<Polygon> parts;;) {
    Polygon largest;
    const HalfPlane* cut = nullptr;
    for (const HalfPlane& side : region) {
      const Polygon beyond = part_inside(polygon, {side.opposite()}, rounding);
      if (area_of(beyond) > area_of(largest)) largest = beyond, cut = &side;
    }
    if (!cut || parts.size() == region.size()) return parts;
    parts.push_back(largest);
    polygon = part_inside(polygon, {*cut}, rounding);
  }
}

}  // namespace pifa_fast::detail::fullwave
