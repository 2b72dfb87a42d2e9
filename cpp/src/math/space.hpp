// Points and boxes in three dimensions.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace pifa_fast::detail {

struct Vec3 {
  double part[3];

  double& operator[](std::size_t axis) { return part[axis]; }
  double operator[](std::size_t axis) const { return part[axis]; }
};

inline constexpr std::array<std::size_t, 3> all_axes{0, 1, 2};

inline Vec3 operator+(Vec3 a, Vec3 b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }
inline Vec3 operator-(Vec3 a, Vec3 b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
inline Vec3 operator*(double s, Vec3 a) { return {s * a[0], s * a[1], s * a[2]}; }
inline double dot(Vec3 a, Vec3 b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline Vec3 cross(Vec3 a, Vec3 b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
inline double length(Vec3 a) { return std::sqrt(dot(a, a)); }
inline Vec3 unit(Vec3 a) {
  const double size = length(a);
  return {a[0] / size, a[1] / size, a[2] / size};
}
/// In the plane z = 0.
inline Vec3 mirrored(Vec3 a) { return {a[0], a[1], -a[2]}; }

/// With its edges along the axes. It may be flat, a line or a point.
struct Box {
  Vec3 low, high;

  double extent(std::size_t axis) const { return high[axis] - low[axis]; }
  Vec3 middle() const { return 0.5 * (low + high); }
  double diagonal() const { return length(high - low); }

  void include(Vec3 point) {
    for (std::size_t axis : all_axes) {
      low[axis] = std::min(low[axis], point[axis]);
      high[axis] = std::max(high[axis], point[axis]);
    }
  }
  void include(const Box& other) {
    include(other.low);
    include(other.high);
  }
};

inline Box mirrored(const Box& box) {
  return {{box.low[0], box.low[1], -box.high[2]}, {box.high[0], box.high[1], -box.low[2]}};
}

/// The length that two boxes share along an axis; where they share none, minus their gap.
inline double overlap(const Box& a, const Box& b, std::size_t axis) {
  return std::min(a.high[axis], b.high[axis]) - std::max(a.low[axis], b.low[axis]);
}

inline Vec3 gaps(const Box& a, const Box& b) {
  Vec3 found;
  for (std::size_t axis : all_axes) found[axis] = std::max(-overlap(a, b, axis), 0.0);
  return found;
}

/// What two boxes that touch have in common.
inline Box shared(Box a, const Box& b) {
  for (std::size_t axis : all_axes) {
    a.low[axis] = std::max(a.low[axis], b.low[axis]);
    a.high[axis] = std::min(a.high[axis], b.high[axis]);
  }
  return a;
}

/// How many axes it extends along: 0 for a point, and 3 for a solid.
inline int dimensions(const Box& box) {
  return (box.extent(0) > 0) + (box.extent(1) > 0) + (box.extent(2) > 0);
}

/// Those of what two boxes have in common, or −1 if they are apart.
inline int contact(const Box& a, const Box& b) {
  return length(gaps(a, b)) > 0 ? -1 : dimensions(shared(a, b));
}

inline double distance(const Box& a, const Box& b) { return length(gaps(a, b)); }
inline bool holds(const Box& box, Vec3 point) { return distance(box, {point, point}) == 0; }

}  // namespace pifa_fast::detail
