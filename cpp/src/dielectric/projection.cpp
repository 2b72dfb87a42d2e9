#include "dielectric/projection.hpp"

namespace pifa_fast::detail::fullwave {

double distance(const Stroke& a, const Stroke& b) {
  const Vec2 a_end = a.at(a.length), b_end = b.at(b.length);
  if (wedge(a.along, b.from - a.from) * wedge(a.along, b_end - a.from) < 0 &&
      wedge(b.along, a.from - b.from) * wedge(b.along, a_end - b.from) < 0) {
    return 0;
  }
  return std::sqrt(std::min(std::min(a.squared_distance(b.from), a.squared_distance(b_end)),
                            std::min(b.squared_distance(a.from), b.squared_distance(a_end))));
}

const Rule& rule_along(const Stroke& stroke, const std::vector<Stroke>& source, double apart,
                       double detail, double blur, Rule& room) {
  if (apart > 0.3 * stroke.length || stroke.length == 0) {
    return unit_rule(gauss_order(stroke.length, apart));
  }
  detail = std::max(detail, apart);
  const double least = std::min(std::max(blur, 0.3 * apart) / stroke.length, 0.1);
  std::vector<double> ends{0, 1};
  for (const Stroke& side : source) {
    for (const Vec2 corner : {side.from, side.at(side.length)}) {
      const double share = inner(corner - stroke.from, stroke.along) / stroke.length;
      const double off = std::abs(wedge(stroke.along, corner - stroke.from)) / stroke.length;
      const auto is_apart = [&](double end) { return std::abs(share - end) > least + off / 2; };
      if (share > 0 && share < 1 && std::all_of(ends.begin(), ends.end(), is_apart)) {
        ends.push_back(share);
      }
    }
  }
  std::sort(ends.begin(), ends.end());
  room.clear();
  for (std::size_t i = 1; i < ends.size(); ++i) {
    const double span = ends[i] - ends[i - 1];
    const double count = std::min(3.5 + 2 * std::sqrt(span * stroke.length / detail), 16.0);
    for (const Node& node : clustered_rule(static_cast<std::size_t>(count))) {
      room.push_back({ends[i - 1] + span * node.x, span * node.weight});
    }
  }
  return room;
}

void Projection::Part::append(const Rule& along_u, const Rule& along_v,
                              std::vector<WeightedPoint>& all) const {
  for (const Node& s : along_u) {
    const double weight = share * s.weight * (is_triangle ? 2 * s.x : 1);
    for (const Node& t : along_v) all.push_back({at(s.x, t.x), weight * t.weight});
  }
}

const Rule& Projection::Part::rule(std::size_t axis, double apart) const {
  const std::size_t order = gauss_order(extents[axis], apart);
  return unit_rule(is_triangle && axis == 0 && order == 1 ? 2 : order);
}

Projection::Projection(const std::vector<Ring>& parts) : is_line_(parts[0].size() == 2) {
  for (const Ring& corners : parts) add_part(corners);
  for (Part& part : parts_) {
    part.share /= measure_;
    part.append(part.rule(0, 3 * length_), part.rule(1, 3 * length_), far_points_);
  }
  for (const auto& [at, weight] : far_points_) centre_ = centre_ + weight * at;

  // Over the triangle from the centre to a side, ⟨zᵏ⟩ is 2/(k + 2) times its mean along the side.
  for (const Stroke& side : sides_) {
    radius_ = std::max(
        {radius_, magnitude(side.from - centre_), magnitude(side.at(side.length) - centre_)});
    const double height = is_line_ ? 1 : wedge(side.from - centre_, side.along);
    for (const Node& node : unit_rule(11)) {
      const auto [x, y] = (side.at(node.x * side.length) - centre_).part;
      Complex power = node.weight * height * side.length / measure_;
      for (std::size_t k = 0; k < moments_.size(); ++k) {
        moments_[k] += power / (is_line_ ? 1 : static_cast<double>(k + 2));
        power *= Complex(x, y) / static_cast<double>(k + 1);
      }
    }
  }
}

void Projection::add_part(Ring c) {
  const auto side = [&](std::size_t i) { return magnitude(c[(i + 1) % c.size()] - c[i]); };
  if (signed_area(c) < 0) std::reverse(c.begin(), c.end());
  for (int turn = 0; turn < 2 && !is_line_; ++turn) {
    if (side(1) > std::min(side(0), side(2))) std::rotate(c.begin(), c.begin() + 1, c.end());
    if (c.size() == 4) break;
  }
  const Vec2 v = is_line_ ? Vec2{} : c[2] - c[1];
  const double measure = is_line_ ? side(0) : signed_area(c);
  const double longest = is_line_ ? side(0) : std::max(side(0), side(2));
  parts_.push_back(
      {c[0], c[1] - c[0], v, c.size() == 3, measure, {longest, magnitude(v)}, {c[0], c[1]}});
  measure_ += measure;
  length_ = std::max(length_, longest), width_ = std::max(width_, magnitude(v));
  if (is_line_) return sides_.push_back({c[0], c[1]});
  for_each_side(c, [&](const Segment& own) {
    const auto twin = std::find_if(sides_.begin(), sides_.end(), [&](const Stroke& other) {
      return other.from == own.to && magnitude(other.at(other.length) - own.from) < 1e-12 * longest;
    });
    twin == sides_.end() ? sides_.push_back({own.from, own.to}) : void(sides_.erase(twin));
  });
}

bool Projection::holds(Vec2 point) const {
  bool inside = false;
  for (const Stroke& side : sides_) {
    if ((side.from[1] <= point[1]) == (side.at(side.length)[1] <= point[1])) continue;
    inside ^= wedge(side.along, point - side.from) * side.along[1] > 0;
  }
  return inside && !is_line_;
}

double Projection::distance_to(const Stroke& stroke, double enough) const {
  const double least = std::sqrt(stroke.squared_distance(centre_)) - radius_;
  if (least > enough) return least;
  double nearest = infinity;
  for (const Stroke& side : sides_) nearest = std::min(nearest, distance(side, stroke));
  return nearest;
}

double Projection::distance_to(const Projection& other, double enough) const {
  const double least = magnitude(centre_ - other.centre_) - radius_ - other.radius_;
  if (least > enough) return least;
  if (least < 0 && (holds(other.far_points_[0].at) || other.holds(far_points_[0].at))) return 0;
  double nearest = infinity;
  for (const Stroke& side : other.sides_) nearest = std::min(nearest, distance_to(side, nearest));
  return nearest;
}

const std::vector<WeightedPoint>& Projection::points(double apart,
                                                     std::vector<WeightedPoint>& room) const {
  if (apart > 2.5 * length_) return far_points_;
  room.clear();
  for (const Part& part : parts_) part.append(part.rule(0, apart), part.rule(1, apart), room);
  return room;
}

const std::vector<WeightedPoint>& Projection::points_near(const Projection& source, double apart,
                                                          double detail,
                                                          std::vector<WeightedPoint>& room) const {
  if (apart > 0.3 * length_) return points(apart, room);
  room.clear();
  Rule rooms[2];
  for (const Part& part : parts_) {
    const double own = is_line_ ? detail : std::min(detail, part.extents[1]);
    const auto rule = [&](std::size_t axis, Vec2 from, Vec2 to) -> const Rule& {
      if (apart > 0.3 * part.extents[axis] || from == to) return part.rule(axis, apart);
      return rule_along({from, to}, source.sides_, apart, own, 0.3 * own, rooms[axis]);
    };
    part.append(rule(0, part.at(0, 0.5), part.at(1, 0.5)), rule(1, part.at(1, 0), part.at(1, 1)),
                room);
  }
  return room;
}

}  // namespace pifa_fast::detail::fullwave
