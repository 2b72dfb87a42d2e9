#include "mesh/polygon.hpp"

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

Vec3 vector_area(const Polygon& polygon) {
  Vec3 twice{};
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    twice = twice + cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]);
  }
  return 0.5 * twice;
}

double width_of(const Polygon& polygon) {
  double perimeter = length(polygon[0] - polygon.back());
  for (std::size_t i = 1; i < polygon.size(); ++i) perimeter += length(polygon[i] - polygon[i - 1]);
  return 2 * length(vector_area(polygon)) / perimeter;
}

Box box_round(const Polygon& polygon) {
  Box bounds = empty_box;
  for (const Vec3& corner : polygon) bounds.include(corner);
  return bounds;
}

Vec3 middle_of(const Polygon& polygon) {
  Vec3 sum{};
  for (const Vec3& corner : polygon) sum = sum + (corner - polygon[0]);
  return polygon[0] + 1 / static_cast<double>(polygon.size()) * sum;
}

}  // namespace pifa_fast::detail::fullwave
