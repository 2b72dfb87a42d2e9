#include "mesh/conductors.hpp"

#include "runtime/parallel.hpp"
namespace pifa_fast::detail::fullwave {

bool Sheet::covers(Vec3 point) const {
  return holds(box, point) && std::none_of(holes.begin(), holes.end(),
                                           [&](const Box& hole) { return holds(hole, point); });
}

double Dielectric::distance_to(Vec3 point) const {
  const Vec3 own = frame.own(point);
  if (outline.empty()) return distance(box, {own, own});
  return std::hypot(gaps(box, {own, own})[2], distance(outline, in_plan(own)));
}

Box Group::bounds() const {
  Conductors own{sheets};
  own.blocks = blocks;
  own.on_infinite_ground = true;
  return own.whole_bounds();
}

Box Group::ground_round() const {
  Box box = bounds();
  const double margin = std::max(2 * box.extent(2), std::min(box.extent(0), box.extent(1)) / 4);
  box.high[2] = 0;
  return {box.low - Vec3{margin, margin, 0}, box.high + Vec3{margin, margin, 0}};
}

bool Group::is_beside(const Box& box) const {
  return overlap(box, bounds(), 2) >= 0 && !(box.low[2] == 0 && box.high[2] == 0);
}

Box Conductors::bounds() const {
  Box all{{infinity, infinity, infinity}, {-infinity, -infinity, -infinity}};
  for (const Sheet& sheet : sheets) all.include(sheet.box);
  for (const StripPort& port : ports) all.include(port.box);
  for (const Wire& w : wires) all.include(w.axis());
  for (const Group& group : groups) all.include(group.frame.outer(group.bounds()));
  if (on_infinite_ground) all.low[2] = 0;
  return all;
}

Box Conductors::whole_bounds() const {
  Box all = bounds();
  for (const Dielectric& block : blocks) all.include(block.box);
  return all;
}

double Conductors::diameter() const {
  Box all = whole_bounds();
  if (on_infinite_ground) all.include(mirrored(all));
  return all.diagonal();
}

double Conductors::facing_distance(const Box& part, const Sheet& own) const {
  const std::size_t normal = own.normal();
  double nearest = on_infinite_ground && normal == 2 ? part.low[2] : infinity;
  for (const Sheet& other : sheets) {
    if (other.shape != Sheet::Shape::rim && other.normal() == normal &&
        other.box.low[normal] != own.box.low[normal] && !(own.solid && other.solid)) {
      nearest = std::min(nearest, distance(part, other.box));
    }
  }
  return nearest;
}

Conductors snapped(Conductors conductors, double tolerance, std::vector<Box> fixed) {
  for (std::size_t axis : all_axes) {
    std::vector<double> kept;
    if (axis == 2 && conductors.on_infinite_ground) kept.push_back(0);
    const auto snap = [&](double& value) {
      const auto same = std::find_if(kept.begin(), kept.end(), [&](double other) {
        return std::abs(other - value) <= tolerance;
      });
      same == kept.end() ? kept.push_back(value) : void(value = *same);
    };
    const auto snap_box = [&](Box& box) {
      check_interrupt();
      snap(box.low[axis]);
      snap(box.high[axis]);
    };
    const auto snap_sheets = [&](std::vector<Sheet>& sheets) {
      for (Sheet& sheet : sheets) {
        snap_box(sheet.box);
        for (Box& hole : sheet.holes) snap_box(hole);
      }
    };
    for (Box& box : fixed) snap_box(box);
    if (axis == 2 && !conductors.groups.empty()) kept.push_back(0);
    snap_sheets(conductors.sheets);
    for (StripPort& port : conductors.ports) snap_box(port.box);
    for (Dielectric& block : conductors.blocks) snap_box(block.box);
    for (Group& group : conductors.groups) {
      if (axis != 2) {
        if (group.frame.keeps_axes()) snap(axis == 0 ? group.frame.x : group.frame.y);
        continue;
      }
      snap_sheets(group.sheets);
      for (Dielectric& block : group.blocks) snap_box(block.box);
    }
    if (axis != 2) continue;
    for (Wire& wire : conductors.wires) {
      snap(wire.bottom);
      snap(wire.top);
    }
  }
  return conductors;
}

}  // namespace pifa_fast::detail::fullwave
