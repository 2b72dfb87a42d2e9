#include "mesh/conductors.hpp"

namespace pifa_fast::detail::fullwave {

const std::string& Sheet::name_at(Vec3 point) const {
  return std::min_element(parts.begin(), parts.end(),
                          [&](const NamedPart& a, const NamedPart& b) {
                            return distance(a.box, {point, point}) <
                                   distance(b.box, {point, point});
                          })
      ->name;
}

double Dielectric::distance_to(Vec3 point) const {
  const Vec3 own = frame.own(point);
  if (outline.empty()) return distance(box, {own, own});
  return std::hypot(gaps(box, {own, own})[2], distance(outline, in_plan(own)));
}

Outline Dielectric::footprint() const {
  return in_outer_axes(outline.empty() ? Outline{ring_round(box)} : outline, frame);
}

std::vector<Face> Dielectric::faces() const {
  const Outline plan = footprint();
  const double low = box.low[2], high = box.high[2];
  std::vector<Face> all{{Plane::across(2, low), plan}, {Plane::across(2, high), plan}};
  for_each_side(plan, [&](const Segment& side) {
    const Vec3 from = at_level(side.from, low), to = at_level(side.to, high);
    const Plane wall = Plane::through(from, at_level(left_of(side.step()), 0), {});
    all.emplace_back(wall, Outline{ring_round(wall.place(Line{from, to}).bounds())});
  });
  return all;
}

Box Conductors::bounds() const {
  Box all = empty_box;
  for (const Sheet& sheet : sheets) all.include(sheet.box);
  for (const Wire& wire : wires) all.include(wire.axis());
  if (on_infinite_ground) all.low[2] = 0;
  return all;
}

Box Conductors::whole_bounds() const {
  Box all = bounds();
  for (const Dielectric& block : blocks) all.include(block.bounds());
  return all;
}

double Conductors::diameter() const {
  Box all = whole_bounds();
  if (on_infinite_ground) all.include(mirrored(all));
  return all.diagonal();
}

}  // namespace pifa_fast::detail::fullwave
