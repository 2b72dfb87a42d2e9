#include "planar/thinning.hpp"

namespace pifa_fast::detail {
namespace {

constexpr double sharpest_arc = 0.1;  // radians at one vertex
constexpr std::size_t fewest_thinned = 4;

/// Douglas and Peucker's method. Appends what stands for the points after `first` up to `last`.
void append_thinned(const Ring& arc, std::size_t first, std::size_t last, double tolerance,
                    Ring& kept) {
  const Segment chord{arc[first], arc[last]};
  std::size_t farthest = first;
  double sagitta = 0, twice_area = 0;
  for (std::size_t i = first + 1; i < last; ++i) {
    if (distance(chord, arc[i]) > sagitta) sagitta = distance(chord, arc[farthest = i]);
    twice_area += wedge(arc[i + 1] - chord.from, arc[i] - chord.from);
  }
  const double span = magnitude(chord.step());
  if (last - first <= fewest_thinned) {
    kept.insert(kept.end(), arc.data() + first + 1, arc.data() + last + 1);
  } else if (sagitta > std::min(3 * tolerance, sharpest_arc * span / 2)) {
    append_thinned(arc, first, farthest, tolerance, kept);
    append_thinned(arc, farthest, last, tolerance, kept);
  } else {
    kept.push_back(chord.at(0.5) + twice_area / (span * span) * left_of(chord.step()));
    kept.push_back(chord.to);
  }
}

}  // namespace

void add_sharp_corners(const Outline& outline, PointSet& corners) {
  for (const Ring& ring : outline) {
    Vec2 before = ring[0] - ring.back();
    for_each_side(ring, [&](const Segment& side) {
      if (std::abs(turn_between(before, side.step())) > sharpest_arc) {
        corners.add(at_level(side.from, 0), 0);
      }
      before = side.step();
    });
  }
}

void thin_arcs(Outline& outline, const PointSet& pinned, double tolerance) {
  for (Ring& ring : outline) {
    const std::size_t count = ring.size();
    std::vector<std::size_t> stops;
    for (std::size_t i = 0; i < count; ++i) {
      const Segment side{ring[i], ring[(i + 1) % count]};
      pinned.for_each_near(side.bounds(), tolerance, [&](std::size_t pin) {
        const Vec2 point = in_plan(pinned[pin]);
        if (distance(side, point) > tolerance / 10) return;
        if (!(point == side.to)) stops.push_back(i);
        if (!(point == side.from)) stops.push_back((i + 1) % count);
      });
    }
    std::sort(stops.begin(), stops.end());
    stops.erase(std::unique(stops.begin(), stops.end()), stops.end());
    if (stops.empty()) stops.push_back(0);
    stops.push_back(stops[0] + count);
    Ring thinned;
    for (std::size_t n = 1; n < stops.size(); ++n) {
      Ring arc;
      for (std::size_t i = stops[n - 1]; i <= stops[n]; ++i) arc.push_back(ring[i % count]);
      const bool backward = std::pair(arc.back(), arc.end()[-2]) < std::pair(arc[0], arc[1]);
      if (backward) std::reverse(arc.begin(), arc.end());
      Ring kept{arc[0]};
      append_thinned(arc, 0, arc.size() - 1, tolerance, kept);
      if (backward) std::reverse(kept.begin(), kept.end());
      thinned.insert(thinned.end(), kept.begin(), kept.end() - 1);
    }
    ring = std::move(thinned);
  }
}

}  // namespace pifa_fast::detail
