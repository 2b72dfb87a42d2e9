#include "structure/outline_checks.hpp"

#include <stdexcept>

#include "math/box_tree.hpp"
#include "planar/arrangement.hpp"
#include "runtime/errors.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// How far a corner may lie off a facet's plane, over the facet's size: four typed digits.
constexpr double most_warp = 1e-3;

std::string show_point(Vec3 point) {
  return "(" + show(point[0], 6) + ", " + show(point[1], 6) + ", " + show(point[2], 6) + ")";
}

/// Through three corners that are far apart, which serves a ring that crosses itself too.
std::optional<Plane> plane_of(const Polygon& ring, double rounding) {
  const auto most = [&](auto&& measure) {
    return *std::max_element(ring.begin(), ring.end(),
                             [&](Vec3 a, Vec3 b) { return measure(a) < measure(b); });
  };
  const Vec3 step = most([&](Vec3 p) { return length(p - ring[0]); }) - ring[0];
  Vec3 normal =
      cross(step, most([&](Vec3 p) { return length(cross(step, p - ring[0])); }) - ring[0]);
  if (length(normal) <= rounding * length(step)) return {};
  normal = unit(normal);
  Box box = empty_box;
  Vec3 longest{};
  for (std::size_t i = 0; i < ring.size(); ++i) {
    box.include(ring[i]);
    const Vec3 side = ring[(i + 1) % ring.size()] - ring[i];
    if (length(side) > (1 + 1e-9) * length(longest)) longest = side;
  }
  for (std::size_t axis : all_axes) {
    if (std::abs(normal[axis]) * box.extent(axis) <= rounding / 16 && std::abs(normal[axis]) < 1e-3)
      normal[axis] = 0;
    if (box.extent(axis) == 0) return Plane::across(axis, box.low[axis]);
  }
  return Plane::through(ring[0], normal, longest);
}

Ring anticlockwise_in(const Plane& plane, const Polygon& corners) {
  Ring ring;
  for (const Vec3& corner : corners) ring.push_back(plane.place(corner));
  if (signed_area(ring) < 0) std::reverse(ring.begin(), ring.end());
  return ring;
}

Vec3 furthest_off(const Plane& plane, const Polygon& ring) {
  return *std::max_element(ring.begin(), ring.end(), [&](Vec3 a, Vec3 b) {
    return std::abs(plane.height(a)) < std::abs(plane.height(b));
  });
}

/// A ring may touch itself, as one does that reaches a hole through a slit.
std::optional<Vec2> self_crossing(const Ring& ring, double rounding) {
  std::vector<Segment> sides;
  std::vector<Box> boxes;
  for_each_side(
      ring, [&](const Segment& side) { sides.push_back(side), boxes.push_back(side.bounds()); });
  const BoxTree tree(boxes);
  std::optional<Vec2> crossing, touch;
  double perimeter = 0;
  for (std::size_t i = 0; i < sides.size() && !crossing; ++i) {
    check_interrupt();
    const Segment& a = sides[i];
    perimeter += magnitude(a.step());
    tree.for_each_near(boxes[i], rounding, [&](std::size_t j) {
      const Segment& b = sides[j];
      if (j == i || (j + 1) % sides.size() == i) return;
      if (distance(b, a.from) <= rounding) touch = a.from;
      const double ends = std::min(
          {distance(a, b.from), distance(a, b.to), distance(b, a.from), distance(b, a.to)});
      if (ends > rounding && cross_each_other(a, b)) {
        crossing = a.at(a.meeting(b));
      }
    });
  }
  if (crossing || !touch) return crossing;
  const double excess = area_of(united({{ring}}, rounding)) - signed_area(ring);
  return std::abs(excess) > rounding * perimeter ? touch : std::nullopt;
}

Polygon without_straight_corners(const Polygon& corners, const Plane& plane, double rounding) {
  std::map<Vec2, Vec3> in_space;
  Ring ring;
  for (const Vec3& corner : corners) in_space[ring.emplace_back(plane.place(corner))] = corner;
  Polygon kept;
  for (const Vec2& point : without_straight_vertices(ring, rounding))
    kept.push_back(in_space[point]);
  return kept;
}

/// By cutting off ears.
void append_triangles(Polygon ring, const Plane& plane, double rounding, std::vector<Face>& faces) {
  const double sign = dot(vector_area(ring), plane.normal) > 0 ? 1 : -1;
  for (std::size_t i = 0, tried = 0; ring.size() > 2 && tried++ < ring.size(); ++i) {
    const std::size_t count = ring.size();
    const Polygon ear{ring[i % count], ring[(i + 1) % count], ring[(i + 2) % count]};
    const Outline seen{anticlockwise_in(plane, ear)};
    bool is_free = sign * dot(vector_area(ear), plane.normal) > 0;
    for (std::size_t j = 3; j < count; ++j)
      is_free &= distance(seen, plane.place(ring[(i + j) % count])) > 0;
    if (!is_free) continue;
    if (const auto own = plane_of(ear, rounding))
      faces.emplace_back(*own, Outline{anticlockwise_in(*own, ear)});
    ring.erase(ring.begin() + static_cast<std::ptrdiff_t>((i + 1) % count));
    tried = 0;
  }
}

}  // namespace

double rounding_within(const Box& box) {
  return std::max(1e-6 * box.diagonal(), 2e-7 * std::max(length(box.low), length(box.high)));
}

std::vector<Polygon> checked_rings(const std::string& part, std::vector<Polygon> rings) {
  if (rings.empty()) rings.emplace_back();
  std::optional<Plane> plane;
  Outline outer;
  for (std::size_t i = 0; i < rings.size(); ++i) {
    const std::string name = i == 0 ? part + "'s outline" : part + "'s " + nth("holes", i - 1);
    Polygon& ring = rings[i];
    if (ring.size() < 3) reject(name, "at least three points", std::to_string(ring.size()));
    Box box = empty_box;
    for (const Vec3& corner : ring) {
      if (!(length(corner) <= 1e12)) reject(name, "finite points in metres", show_point(corner));
      box.include(corner);
    }
    const double rounding = 1e-6 * box.diagonal() + 1e-15 * length(box.low);
    const auto fail = [&](const std::string& fault) {
      throw std::invalid_argument(name + " " + fault);
    };
    const std::string no_area =
        "has no area: its points, at " + show_spans(box, 3) + ", lie on one line";
    const auto own = plane_of(ring, rounding);
    if (!own) fail(no_area);
    if (i == 0) plane = own;
    const Vec3 off = furthest_off(*plane, ring);
    if (std::abs(plane->height(off)) > most_warp * box.diagonal() + rounding_within(box)) {
      fail("is not flat: its point " + show_point(off) + " lies " +
           show(std::abs(plane->height(off)), 3) +
           " m off the plane of the others. Cut it into triangles");
    }
    ring = without_straight_corners(ring, *plane, rounding / 10);
    if (ring.size() < 3) fail(no_area);
    const Ring flat = anticlockwise_in(*plane, ring);
    if (const auto crossing = self_crossing(flat, rounding)) {
      fail("crosses itself at " + show_point(plane->point(*crossing)));
    }
    if (signed_area(flat) <= rounding * box.diagonal()) fail(no_area);
    if (i == 0) outer = {flat};
    for_each_side(flat, [&](const Segment& side) {
      for (const Vec2 point : {side.from, side.at(0.5)}) {
        if (i == 0 || distance(outer, point) <= rounding_within(box)) continue;
        fail("lies outside its outline at " + show_point(plane->point(point)));
      }
    });
  }
  return rings;
}

std::vector<Face> flat_faces(const DrawnPart& part, double rounding) {
  const auto plane = plane_of(part.rings[0], rounding);
  std::vector<Face> faces;
  if (!plane) return faces;
  if (std::abs(plane->height(furthest_off(*plane, part.rings[0]))) > rounding / 8) {
    append_triangles(part.rings[0], *plane, rounding, faces);
    return faces;
  }
  Outline holes;
  for (std::size_t i = 1; i < part.rings.size(); ++i)
    holes.push_back(anticlockwise_in(*plane, part.rings[i]));
  Outline outline{without_straight_vertices(anticlockwise_in(*plane, part.rings[0]), rounding)};
  if (!holes.empty() || outline[0].size() != 4)
    outline = first_less_others({outline, holes}, rounding);
  faces.emplace_back(*plane, std::move(outline));
  return faces;
}

}  // namespace pifa_fast::detail::fullwave
