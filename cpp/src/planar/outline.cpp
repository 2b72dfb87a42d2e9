#include "planar/outline.hpp"

#include "pifa_fast/constants.hpp"

namespace pifa_fast::detail {

double Segment::nearest(Vec2 point) const {
  const double square = inner(step(), step());
  return square > 0 ? std::clamp(inner(point - from, step()) / square, 0.0, 1.0) : 0;
}

double distance(const Segment& segment, Vec2 point) {
  const double share = segment.nearest(point);
  if (share == 0 || share == 1) return magnitude((share == 0 ? segment.from : segment.to) - point);
  return std::abs(wedge(segment.step(), point - segment.from)) / magnitude(segment.step());
}

bool cross_each_other(const Segment& a, const Segment& b) {
  const auto parts = [](const Segment& line, const Segment& other) {
    return wedge(line.step(), other.from - line.from) * wedge(line.step(), other.to - line.from) <
           0;
  };
  return parts(a, b) && parts(b, a);
}

double distance(const Segment& a, const Segment& b) {
  if (cross_each_other(a, b)) return 0;
  return std::min({distance(a, b.from), distance(a, b.to), distance(b, a.from), distance(b, a.to)});
}

double ray_to(const Segment& segment, Vec2 origin, Vec2 way) {
  const double from = wedge(way, segment.from - origin), to = wedge(way, segment.to - origin);
  if (from * to > 0 || from == to) return infinity;
  const double ahead = inner(segment.at(from / (from - to)) - origin, way);
  return ahead > 0 ? ahead : infinity;
}

double signed_area(const Ring& ring) {
  double twice = 0;
  for (std::size_t i = 2; i < ring.size(); ++i) {
    twice += wedge(ring[i - 1] - ring[0], ring[i] - ring[0]);
  }
  return twice / 2;
}

double area_of(const Outline& outline) {
  double area = 0;
  for (const Ring& ring : outline) area += signed_area(ring);
  return area;
}

Box bounds_of(const Outline& outline) {
  Box box = empty_box;
  for_each_side(outline, [&](const Segment& side) { box.include(at_level(side.from, 0)); });
  return box;
}

Ring ring_round(const Box& box) {
  return {
      in_plan(box.low), {box.high[0], box.low[1]}, in_plan(box.high), {box.low[0], box.high[1]}};
}

Outline in_outer_axes(Outline outline, const Frame& frame) {
  for (Ring& ring : outline) {
    for (Vec2& point : ring) point = in_plan(frame.outer(at_level(point, 0)));
  }
  return outline;
}

Outline in_own_axes(Outline outline, const Frame& frame) {
  for (Ring& ring : outline) {
    for (Vec2& point : ring) point = in_plan(frame.own(at_level(point, 0)));
  }
  return outline;
}

int winding_number(const Outline& outline, Vec2 point) {
  int turns = 0;
  for_each_side(outline, [&](const Segment& side) {
    const bool starts_below = side.from[1] <= point[1];
    if (starts_below == (side.to[1] <= point[1])) return;
    const double left = wedge(side.step(), point - side.from);
    turns += starts_below ? left > 0 : -(left < 0);
  });
  return turns;
}

double distance(const Outline& outline, Vec2 point) {
  if (winding_number(outline, point) > 0) return 0;
  double nearest = infinity;
  for_each_side(outline,
                [&](const Segment& side) { nearest = std::min(nearest, distance(side, point)); });
  return nearest;
}

}  // namespace pifa_fast::detail
