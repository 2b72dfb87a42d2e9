#include "shapes/footprint.hpp"

#include "shapes/outline.hpp"

namespace pifa_fast::detail {

Footprint::Footprint(const Plate& plate, double growth) {
  const double end = resonant_length(plate) + growth;
  if (const auto* rectangle = std::get_if<Rectangle>(&plate)) {
    const double side = rectangle->width / 2 + growth, start = has_full_short(plate) ? 0 : -growth;
    marks_ = {{side, start}, {side, end}, {-side, end}, {-side, start}};
    reach_ = std::hypot(side, end);
    perimeter_ = 4 * side + 2 * (end - start);
  } else {
    marks_ = {{end, 0}, {0, 0}, {-end, 0}};
    arc_ = reach_ = end;
    perimeter_ = (pi + 2) * end;
  }
}

double Footprint::support(Point direction) const {
  double most = direction.y > 0 ? arc_ : 0;
  for (const Point& mark : marks_) {
    most = std::max(most, mark.x * direction.x + mark.y * direction.y);
  }
  return most;
}

// The widest empty strip between them is normal to an edge, or to a line between two marks.
double Footprint::gap(Pose first, Pose second) const {
  second.at = {second.at.x - first.at.x, second.at.y - first.at.y};
  first.at = {0, 0};
  double widest = distance(first.at, second.at) - 2 * reach_;
  if (widest > 2 * reach_) return widest;
  const auto try_along = [&](Point d) {
    widest = std::max(widest, d.x * second.at.x + d.y * second.at.y - support(first.unturned(d)) -
                                  support(second.unturned({-d.x, -d.y})));
  };
  for (const Point normal : {Point{1, 0}, {0, 1}, {-1, 0}, {0, -1}}) {
    try_along(first.turned(normal));
    try_along(second.turned(normal));
  }
  for (const Point& own : marks_) {
    for (const Point& other : marks_) {
      const Point from = first.moved(own), to = second.moved(other);
      const Point line{to.x - from.x, to.y - from.y};
      const double length = std::sqrt(line.x * line.x + line.y * line.y);
      if (length > 0) try_along({line.x / length, line.y / length});
    }
  }
  return widest;
}

}  // namespace pifa_fast::detail
