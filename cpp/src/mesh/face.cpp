#include "mesh/face.hpp"

#include "pifa_fast/constants.hpp"
#include "planar/arrangement.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

bool straddles(const Face& face, const Plane& plane, double rounding) {
  bool above = false, below = false;
  face.for_each_line([&](const Line& side) {
    above |= plane.height(side.from) > rounding, below |= plane.height(side.from) < -rounding;
  });
  return above && below;
}

/// Where two faces pass through each other.
void append_piercings(const Face& a, const Face& b, double rounding, std::vector<Line>& lines) {
  if (!straddles(b, a.plane, rounding) || !straddles(a, b.plane, rounding)) return;
  std::vector<Vec3> ends;
  a.for_each_line([&](const Line& side) {
    const double from = b.plane.height(side.from), to = b.plane.height(side.to);
    if ((from < -rounding) == (to < -rounding)) return;
    ends.push_back(side.at(std::clamp(from / (from - to), 0.0, 1.0)));
  });
  const Vec3 along = cross(a.plane.normal, b.plane.normal);
  std::sort(ends.begin(), ends.end(), [&](Vec3 p, Vec3 q) { return dot(p - q, along) < 0; });
  for (std::size_t i = 1; i < ends.size(); i += 2) {
    const Line cut{ends[i - 1], ends[i]};
    for (const Overlap& part : overlaps(cut, b, rounding)) {
      if (!part.on_rim) lines.push_back({cut.at(part.low), cut.at(part.high)});
    }
  }
}

void append_sides_on(const Face& face, const Face& other, bool with_rim, double rounding,
                     std::vector<Line>& lines) {
  other.for_each_line([&](const Line& side) {
    for (const Overlap& part : overlaps(side, face, rounding)) {
      if (with_rim || !part.on_rim) lines.push_back({side.at(part.low), side.at(part.high)});
    }
  });
}

}  // namespace

Vec3 Line::nearest(Vec3 point) const {
  const double square = dot(step(), step());
  return square > 0 ? at(std::clamp(dot(point - from, step()) / square, 0.0, 1.0)) : from;
}

double distance(const Line& a, const Line& b) {
  const auto apart = [](const Line& line, Vec3 point) {
    return length(line.nearest(point) - point);
  };
  double least = std::min({apart(a, b.from), apart(a, b.to), apart(b, a.from), apart(b, a.to)});
  const Vec3 normal = cross(a.step(), b.step());
  if (dot(normal, normal) == 0) return least;
  const double share = dot(cross(b.from - a.from, b.step()), normal) / dot(normal, normal);
  return share > 0 && share < 1 ? std::min(least, apart(b, a.at(share))) : least;
}

Plane Plane::across(std::size_t axis, double at) {
  Plane plane{{}, {}, {}, at};
  plane.u[(axis + 1) % 3] = plane.v[(axis + 2) % 3] = plane.normal[axis] = 1;
  return plane;
}

Plane Plane::through(Vec3 point, Vec3 normal, Vec3 side) {
  normal = unit(normal);
  for (double& part : normal.part) part = std::abs(part) < 1e-12 ? 0 : part;
  for (std::size_t axis : all_axes) {
    if (normal[(axis + 1) % 3] == 0 && normal[(axis + 2) % 3] == 0)
      return across(axis, point[axis]);
  }
  const Vec3 u =
      normal[2] == 0 ? Vec3{-normal[1], normal[0], 0} : unit(side - dot(side, normal) * normal);
  return {u, normal[2] == 0 ? Vec3{0, 0, 1} : cross(normal, u), normal, dot(point, normal)};
}

std::size_t Plane::axis() const {
  for (std::size_t each : all_axes) {
    if (normal[each] == 1 && u[(each + 1) % 3] == 1 && u[each] == 0) return each;
  }
  return slanted;
}

bool Plane::is_parallel_to(const Plane& other) const {
  return length(cross(normal, other.normal)) < 1e-5;
}

Face::Face(const Plane& own_plane, Outline own_outline)
    : plane(own_plane), outline(std::move(own_outline)), box(empty_box) {
  for_each_line([&](const Line& side) { box.include(side.from); });
}

bool Face::fills_box() const {
  if (plane.axis() == Plane::slanted || outline.size() != 1 || outline[0].size() != 4) return false;
  bool straight = true;
  for_each_side(outline, [&](const Segment& s) { straight &= s.step()[0] * s.step()[1] == 0; });
  return straight;
}

bool Face::lies_in(const Plane& other, double rounding) const {
  if (std::abs(dot(plane.normal, other.normal)) < 0.99) return false;
  for (const Ring& ring : outline) {
    for (const Vec2& corner : ring) {
      if (std::abs(other.height(plane.point(corner))) > rounding) return false;
    }
  }
  return true;
}

Outline Face::seen_from(const Plane& other) const {
  Outline seen = outline;
  for (Ring& ring : seen) {
    for (Vec2& corner : ring) corner = other.place(plane.point(corner));
    if (dot(plane.normal, other.normal) < 0) std::reverse(ring.begin(), ring.end());
  }
  return seen;
}

std::vector<Overlap> overlaps(const Line& line, const Face& face, double rounding) {
  if (!face.plane.holds(line, rounding) || distance(line.bounds(), face.box) > rounding) return {};
  const Segment own = face.plane.place(line);
  const double span = magnitude(own.step());
  if (span <= rounding) return {};
  std::vector<double> cuts;
  std::vector<Segment> touched;
  for_each_side(face.outline, [&](const Segment& side) {
    if (distance(side.bounds(), own.bounds()) > rounding || distance(side, own) > rounding) return;
    touched.push_back(side);
    if (distance(own, side.from) <= rounding) return cuts.push_back(own.nearest(side.from));
    if (distance(own, side.to) <= rounding || distance(side, own.from) <= rounding ||
        distance(side, own.to) <= rounding) {
      return;
    }
    cuts.push_back(own.meeting(side));
  });
  std::sort(cuts.begin(), cuts.end());
  cuts.push_back(1);
  std::vector<Overlap> found;
  double low = 0;
  for (const double high : cuts) {
    if (high < 1 && std::min(high - low, 1 - high) * span <= rounding) continue;
    if (high <= low) continue;
    const Vec2 middle = own.at((low + high) / 2);
    const auto rim = std::find_if(touched.begin(), touched.end(), [&](const Segment& side) {
      return distance(side, middle) <= rounding;
    });
    if (rim != touched.end()) {
      found.push_back({low, high, true, face.plane.way(left_of(direction(rim->step())))});
    } else if (winding_number(face.outline, middle) > 0) {
      found.push_back({low, high, false, {}});
    }
    low = high;
  }
  return found;
}

std::vector<Line> lines_across(const Face& face, const Face& other, double rounding) {
  std::vector<Line> lines;
  append_sides_on(face, other, false, rounding, lines);
  append_piercings(face, other, rounding, lines);
  return lines;
}

std::vector<Line> shared_lines(const Face& a, const Face& b, double rounding) {
  std::vector<Line> lines;
  append_sides_on(a, b, true, rounding, lines);
  append_sides_on(b, a, true, rounding, lines);
  append_piercings(a, b, rounding, lines);
  return lines;
}

double distance(const Face& face, const Line& line) {
  double least = infinity;
  const double from = face.plane.height(line.from), to = face.plane.height(line.to);
  const auto above_face = [&](Vec3 point) {
    return winding_number(face.outline, face.plane.place(point)) > 0;
  };
  if (from * to < 0 && above_face(line.at(from / (from - to)))) return 0;
  if (above_face(line.from)) least = std::abs(from);
  if (std::abs(to) < least && above_face(line.to)) least = std::abs(to);
  const Box bounds = line.bounds();
  face.for_each_line([&](const Line& side) {
    if (distance(side.bounds(), bounds) < least) least = std::min(least, distance(side, line));
  });
  return least;
}

double distance(const Face& a, const Face& b) {
  if (a.fills_box() && b.fills_box()) return distance(a.box, b.box);
  double least = infinity;
  for (const auto& [own, other] : {std::pair(&a, &b), std::pair(&b, &a)}) {
    own->for_each_line([&, other = other](const Line& side) {
      if (distance(side.bounds(), other->box) < least)
        least = std::min(least, distance(*other, side));
    });
  }
  return least;
}

int contact(const Face& a, const Face& b, double rounding) {
  if (distance(a.box, b.box) > rounding) return -1;
  if (a.fills_box() && b.fills_box()) return contact(a.box, b.box);
  if (b.lies_in(a.plane, rounding) &&
      !intersection(a.outline, b.seen_from(a.plane), rounding).empty()) {
    return 2;
  }
  if (!shared_lines(a, b, rounding).empty()) return 1;
  return distance(a, b) <= rounding ? 0 : -1;
}

std::size_t PlaneList::add(const Face& face) {
  for (std::size_t i = planes_.size(); i-- > 0;) {
    if (face.lies_in(planes_[i], rounding_ / 4)) return i;
  }
  planes_.push_back(face.plane);
  return planes_.size() - 1;
}

}  // namespace pifa_fast::detail::fullwave
