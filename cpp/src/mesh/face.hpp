// A flat region in space, and where two of them meet.
#pragma once

#include "planar/outline.hpp"

namespace pifa_fast::detail::fullwave {

struct Line {
  Vec3 from, to;

  Vec3 step() const { return to - from; }
  Vec3 at(double share) const { return share == 1 ? to : from + share * step(); }
  Vec3 nearest(Vec3 point) const;
  Box bounds() const { return box_of(from, to); }
};

double distance(const Line& a, const Line& b);

/// The points where normal·r = offset, with right-handed axes u, v and normal.
struct Plane {
  static constexpr std::size_t slanted = 3;

  Vec3 u, v, normal;
  double offset;

  static Plane across(std::size_t axis, double at);
  /// A vertical one has v along z. Any other slanted one has u along `side`.
  static Plane through(Vec3 point, Vec3 normal, Vec3 side);

  /// The one that it lies across, or `slanted`.
  std::size_t axis() const;
  bool is_level() const { return normal[2] == 1; }
  bool is_parallel_to(const Plane& other) const;

  Vec3 point(Vec2 place) const { return way(place) + offset * normal; }
  Vec3 way(Vec2 step) const { return step[0] * u + step[1] * v; }
  Line line(const Segment& side) const { return {point(side.from), point(side.to)}; }
  Vec2 place(Vec3 point) const { return {dot(point, u), dot(point, v)}; }
  Segment place(const Line& line) const { return {place(line.from), place(line.to)}; }
  double height(Vec3 point) const { return dot(point, normal) - offset; }
  bool holds(const Line& line, double rounding) const {
    return std::max(std::abs(height(line.from)), std::abs(height(line.to))) <= rounding;
  }
};

struct Face {
  Plane plane;
  Outline outline;
  Box box;

  Face(const Plane& own_plane, Outline own_outline);

  /// Whether it is a rectangle along the axes, with no hole.
  bool fills_box() const;
  bool lies_in(const Plane& other, double rounding) const;
  /// Projected, and wound as that plane's axes need.
  Outline seen_from(const Plane& other) const;

  template <class Visit>
  void for_each_line(Visit&& visit) const {
    for_each_side(outline, [&](const Segment& side) { visit(plane.line(side)); });
  }
};

/// A part of a line that lies on a face, by its shares of the way.
struct Overlap {
  double low, high;
  bool on_rim;
  Vec3 inward;  // from the rim into the face
};

std::vector<Overlap> overlaps(const Line& line, const Face& face, double rounding);

/// Where `other` ends on a face or passes through it, but for the face's own rim.
std::vector<Line> lines_across(const Face& face, const Face& other, double rounding);
/// The same with the rim, and with the face's sides that lie on the other.
std::vector<Line> shared_lines(const Face& a, const Face& b, double rounding);

double distance(const Face& face, const Line& line);
double distance(const Face& a, const Face& b);
/// The dimensions of what two faces have in common, or −1 if they are apart.
int contact(const Face& a, const Face& b, double rounding);

/// Gives the faces that lie in one plane the same number.
class PlaneList {
 public:
  explicit PlaneList(double rounding) : rounding_(rounding) {}

  std::size_t add(const Face& face);
  const Plane& operator[](std::size_t index) const { return planes_[index]; }

 private:
  double rounding_;
  std::vector<Plane> planes_;
};

}  // namespace pifa_fast::detail::fullwave
