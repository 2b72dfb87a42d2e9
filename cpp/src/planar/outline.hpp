// Points, segments and polygons with holes in a plane.
#pragma once

#include <vector>

#include "math/frame.hpp"

namespace pifa_fast::detail {

struct Vec2 {
  double part[2];

  double& operator[](std::size_t axis) { return part[axis]; }
  double operator[](std::size_t axis) const { return part[axis]; }
};

inline Vec2 operator+(Vec2 a, Vec2 b) { return {a[0] + b[0], a[1] + b[1]}; }
inline Vec2 operator-(Vec2 a, Vec2 b) { return {a[0] - b[0], a[1] - b[1]}; }
inline Vec2 operator*(double s, Vec2 a) { return {s * a[0], s * a[1]}; }
inline bool operator==(Vec2 a, Vec2 b) { return a[0] == b[0] && a[1] == b[1]; }
inline bool operator<(Vec2 a, Vec2 b) { return a[0] < b[0] || (a[0] == b[0] && a[1] < b[1]); }
inline double inner(Vec2 a, Vec2 b) { return a[0] * b[0] + a[1] * b[1]; }
/// Positive if b lies anticlockwise of a.
inline double wedge(Vec2 a, Vec2 b) { return a[0] * b[1] - a[1] * b[0]; }
inline double magnitude(Vec2 a) { return std::sqrt(inner(a, a)); }
inline Vec2 direction(Vec2 a) {
  const double size = magnitude(a);
  return {a[0] / size, a[1] / size};
}
inline Vec2 left_of(Vec2 a) { return {-a[1], a[0]}; }
/// Anticlockwise from a to b, within ±π.
inline double turn_between(Vec2 a, Vec2 b) { return std::atan2(wedge(a, b), inner(a, b)); }
inline Vec2 in_plan(Vec3 a) { return {a[0], a[1]}; }
inline Vec3 at_level(Vec2 a, double z) { return {a[0], a[1], z}; }

struct Segment {
  Vec2 from, to;

  Vec2 step() const { return to - from; }
  Vec2 at(double share) const { return from + share * step(); }
  /// The share of the way, from 0 to 1, at which it comes nearest to the point.
  double nearest(Vec2 point) const;
  /// The share of the way at which its line meets the other's. They must not be parallel.
  double meeting(const Segment& other) const {
    return wedge(other.from - from, other.step()) / wedge(step(), other.step());
  }
  Box bounds() const { return box_of(at_level(from, 0), at_level(to, 0)); }
};

double distance(const Segment& segment, Vec2 point);
double distance(const Segment& a, const Segment& b);
/// Whether each has the other's ends strictly on its two sides.
bool cross_each_other(const Segment& a, const Segment& b);

/// How far a ray goes until it meets the segment, or infinity. Its direction is a unit vector.
double ray_to(const Segment& segment, Vec2 origin, Vec2 way);

/// Closed. Its last point does not repeat its first.
using Ring = std::vector<Vec2>;
/// Rings that do not cross, each with the inside on its left: holes run clockwise.
using Outline = std::vector<Ring>;

template <class Visit>
void for_each_side(const Ring& ring, Visit&& visit) {
  for (std::size_t i = 0; i < ring.size(); ++i) {
    visit(Segment{ring[i], ring[i + 1 < ring.size() ? i + 1 : 0]});
  }
}

template <class Visit>
void for_each_side(const Outline& outline, Visit&& visit) {
  for (const Ring& ring : outline) for_each_side(ring, visit);
}

/// Positive if it runs anticlockwise.
double signed_area(const Ring& ring);
double area_of(const Outline& outline);
/// At z = 0.
Box bounds_of(const Outline& outline);
/// A box seen from above, anticlockwise.
Ring ring_round(const Box& box);

/// From a frame's own axes to the outer ones, and back.
Outline in_outer_axes(Outline outline, const Frame& frame);
Outline in_own_axes(Outline outline, const Frame& frame);

/// How often the rings run anticlockwise round a point that is on none of them.
int winding_number(const Outline& outline, Vec2 point);
/// 0 inside it.
double distance(const Outline& outline, Vec2 point);

}  // namespace pifa_fast::detail
