#include "planar/arrangement.hpp"

#include <stdexcept>

#include "math/box_tree.hpp"
#include "pifa_fast/constants.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail {
namespace {

constexpr std::size_t most_vertices = 250'000, most_noding_rounds = 12;

/// A part of a layer's side, or of a line. The lines are counted after the layers.
struct Stroke {
  std::size_t from, to, source;
};

/// Exact where a line follows an axis.
Vec2 crossing_point(const Segment& a, const Segment& b) {
  Vec2 point = a.at(a.meeting(b));
  for (const std::size_t axis : {0u, 1u}) {
    if (b.step()[axis] == 0) point[axis] = b.from[axis];
  }
  return point;
}

/// Cuts the strokes at the points on them, and tells whether there were any.
bool cut_at_points(const PointSet& points, double rounding, std::vector<Stroke>& strokes) {
  std::vector<Stroke> cut;
  for (Stroke stroke : strokes) {
    check_interrupt();
    for (const std::size_t i : points.between(points[stroke.from], points[stroke.to], rounding)) {
      cut.push_back({stroke.from, i, stroke.source});
      stroke.from = i;
    }
    cut.push_back(stroke);
  }
  std::swap(strokes, cut);
  return strokes.size() > cut.size();
}

bool add_crossings(PointSet& points, double rounding, const std::vector<Stroke>& strokes) {
  std::vector<std::pair<std::size_t, std::size_t>> links;
  for (const Stroke& stroke : strokes) links.push_back(std::minmax(stroke.from, stroke.to));
  std::sort(links.begin(), links.end());
  links.erase(std::unique(links.begin(), links.end()), links.end());
  std::vector<Segment> segments;
  std::vector<Box> boxes;
  for (const auto& [from, to] : links) {
    segments.push_back({in_plan(points[from]), in_plan(points[to])});
    boxes.push_back(segments.back().bounds());
  }
  const BoxTree tree(boxes);
  bool found = false;
  for (std::size_t i = 0; i < links.size(); ++i) {
    check_interrupt();
    tree.for_each_near(boxes[i], 0, [&](std::size_t j) {
      if (j >= i || !cross_each_other(segments[i], segments[j])) return;
      points.add(at_level(crossing_point(segments[i], segments[j]), 0), rounding);
      found = true;
    });
    if (points.size() > most_vertices) {
      throw std::invalid_argument("the outlines in one plane have over " +
                                  std::to_string(most_vertices) +
                                  " corners and crossings: draw fewer parts and cutouts");
    }
  }
  return found;
}

}  // namespace

Arrangement::Arrangement(const std::vector<Outline>& layers, const std::vector<Segment>& lines,
                         double rounding) {
  PointSet points;
  std::vector<Stroke> strokes;
  std::size_t source = 0;
  const auto add = [&](const Segment& side) {
    const std::size_t from = points.add(at_level(side.from, 0), rounding);
    const std::size_t to = points.add(at_level(side.to, 0), rounding);
    if (from != to) strokes.push_back({from, to, source});
  };
  for (const Outline& layer : layers) for_each_side(layer, add), ++source;
  for (const Segment& line : lines) add(line), ++source;
  // A cut bends a stroke by up to the rounding, so that it may cross another.
  for (std::size_t round = 0; round < most_noding_rounds; ++round) {
    cut_at_points(points, rounding, strokes);
    if (!add_crossings(points, rounding, strokes)) break;
  }
  for (std::size_t i = 0; i < points.size(); ++i) vertices.push_back(in_plan(points[i]));

  const auto ends = [](const Stroke& s) {
    return std::pair(std::min(s.from, s.to), std::max(s.from, s.to));
  };
  std::stable_sort(strokes.begin(), strokes.end(),
                   [&](const Stroke& a, const Stroke& b) { return ends(a) < ends(b); });
  std::vector<Windings> steps;  // for each link, from the right of its first half to the left
  for (std::size_t i = 0; i < strokes.size(); ++i) {
    const auto [from, to] = ends(strokes[i]);
    if (i == 0 || ends(strokes[i - 1]) != ends(strokes[i])) {
      halves.insert(halves.end(), {{from, 0, no_line, 0}, {to, 0, no_line, 0}});
      steps.emplace_back();
    }
    if (strokes[i].source < layers.size()) {
      steps.back()[strokes[i].source] += strokes[i].from == from ? 1 : -1;
    } else if (halves.back().line == no_line) {
      halves.back().line = halves.end()[-2].line = strokes[i].source - layers.size();
    }
  }
  link_faces();
  cover_faces(steps);
}

void Arrangement::link_faces() {
  std::vector<std::tuple<std::size_t, double, std::size_t>> fan;
  for (std::size_t half = 0; half < halves.size(); ++half) {
    fan.emplace_back(halves[half].from, turn_between({1, 0}, segment(half).step()), half);
  }
  std::sort(fan.begin(), fan.end());
  for (std::size_t first = 0, end = 0; first < fan.size(); first = end) {
    while (end < fan.size() && std::get<0>(fan[end]) == std::get<0>(fan[first])) ++end;
    for (std::size_t i = first; i < end; ++i) {
      halves[std::get<2>(fan[i]) ^ 1].next = std::get<2>(fan[(i > first ? i : end) - 1]);
    }
  }
}

// A ray finds the windings outside each connected part of the graph. They spread from there.
void Arrangement::cover_faces(const std::vector<Windings>& steps) {
  std::vector<std::size_t> order(halves.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    const Segment one = segment(a), other = segment(b);
    if (halves[a].from != halves[b].from) return one.from < other.from;
    return direction(one.step())[1] > direction(other.step())[1];  // the outside is on its left
  });
  std::vector<Box> boxes;
  for (std::size_t half = 0; half < halves.size(); half += 2) {
    boxes.push_back(segment(half).bounds());
  }
  const BoxTree tree(boxes);
  const auto add = [&](Windings& windings, std::size_t link, int sign) {
    for (const auto& [layer, step] : steps[link]) {
      if ((windings[layer] += sign * step) == 0) windings.erase(layer);
    }
  };
  std::vector<bool> reached(halves.size());
  std::vector<std::pair<std::size_t, Windings>> open;
  const auto reach = [&](std::size_t start, Windings windings) {
    for (std::size_t half = start; !reached[half]; half = halves[half].next) {
      reached[half] = true;
      halves[half].face = faces.size();
    }
    Covering& covering = faces.emplace_back();
    for (const auto& [layer, count] : windings) {
      if (count > 0) covering.push_back(layer);
    }
    open.emplace_back(start, std::move(windings));
  };
  for (const std::size_t first : order) {
    if (reached[first]) continue;
    const Vec2 eye = segment(first).from;
    Windings outside;
    tree.for_each_near({{-infinity, eye[1], 0}, at_level(eye, 0)}, 0, [&](std::size_t link) {
      const Segment side = segment(2 * link);
      const bool rises = side.from[1] <= eye[1];
      if (reached[2 * link] && rises != (side.to[1] <= eye[1]) &&
          (wedge(side.step(), eye - side.from) < 0) == rises) {
        add(outside, link, rises ? -1 : 1);
      }
    });
    for (reach(first, outside); !open.empty();) {
      check_interrupt();
      const auto [start, windings] = std::move(open.back());
      open.pop_back();
      std::size_t half = start;
      do {
        if (reached[half ^ 1]) continue;
        Windings beyond = windings;
        add(beyond, half / 2, half % 2 == 0 ? -1 : 1);
        reach(half ^ 1, std::move(beyond));
      } while ((half = halves[half].next) != start);
    }
  }
}

Ring without_straight_vertices(const Ring& given, double rounding) {
  Ring ring = given, kept;
  if (ring.empty()) return ring;
  std::rotate(ring.begin(), std::min_element(ring.begin(), ring.end()), ring.end());
  ring.push_back(ring[0]);
  // All that a side skips must lie on it, or a dense arc would pass for a line.
  const auto skips_nothing = [&](std::size_t from, std::size_t to) {
    const Segment side{ring[from], ring[to]};
    return distance(side, ring[to - 1]) <= rounding &&
           distance(side, ring[(from + to) / 2]) <= rounding;
  };
  for (std::size_t from = 0, to = 1; from + 1 < ring.size(); from = to++) {
    kept.push_back(ring[from]);
    while (to + 1 < ring.size() && skips_nothing(from, to + 1)) ++to;
  }
  if (kept.size() > 2 && distance(Segment{kept.back(), kept[1]}, kept[0]) <= rounding) {
    kept.erase(kept.begin());
  }
  return kept;
}

std::map<int, Outline> overlay(const std::vector<Outline>& layers, double rounding,
                               const std::function<int(const Covering&)>& label) {
  const Arrangement graph(layers, {}, rounding);
  std::vector<int> labels;
  for (const Covering& covering : graph.faces) {
    labels.push_back(covering.empty() ? -1 : label(covering));
  }
  const auto on_left = [&](std::size_t half) { return labels[graph.halves[half].face]; };
  std::map<int, Outline> found;
  std::vector<bool> traced(graph.halves.size());
  for (std::size_t start = 0; start < traced.size(); ++start) {
    const int own = on_left(start);
    if (own < 0 || own == on_left(start ^ 1)) continue;
    Ring ring;
    for (std::size_t half = start; !traced[half];) {
      traced[half] = true;
      ring.push_back(graph.segment(half).from);
      for (half = graph.halves[half].next; on_left(half ^ 1) == own;) {
        half = graph.halves[half ^ 1].next;
      }
    }
    ring = without_straight_vertices(ring, rounding);
    if (ring.size() > 2) found[own].push_back(std::move(ring));
  }
  for (auto& each : found) std::sort(each.second.begin(), each.second.end());
  return found;
}

Outline united(const std::vector<Outline>& layers, double rounding) {
  return overlay(layers, rounding, [](const Covering&) { return 0; })[0];
}

Outline intersection(const Outline& a, const Outline& b, double rounding) {
  return overlay({a, b}, rounding, [](const Covering& on) { return on.size() == 2 ? 0 : -1; })[0];
}

Outline first_less_others(const std::vector<Outline>& layers, double rounding) {
  return overlay(layers, rounding, [](const Covering& on) { return on.back() == 0 ? 0 : -1; })[0];
}

std::vector<Outline> connected_parts(const Outline& outline) {
  std::vector<Outline> parts;
  std::vector<double> areas;
  std::vector<Box> boxes;
  for (const Ring& ring : outline) {
    if (signed_area(ring) < 0) continue;
    parts.push_back({ring}), areas.push_back(signed_area(ring));
    boxes.push_back(bounds_of(parts.back()));
  }
  if (parts.size() == outline.size()) return parts;
  const std::vector<Outline> filled = parts;
  const BoxTree tree(boxes);
  for (const Ring& ring : outline) {
    if (signed_area(ring) >= 0) continue;
    check_interrupt();
    const Vec3 on_hole = at_level(0.5 * (ring[0] + ring[1]), 0);
    std::size_t owner = parts.size();
    tree.for_each_near({on_hole, on_hole}, 0, [&](std::size_t i) {
      if (owner < parts.size() && areas[i] >= areas[owner]) return;
      if (winding_number(filled[i], in_plan(on_hole)) > 0) owner = i;
    });
    if (owner < parts.size()) parts[owner].push_back(ring);
  }
  return parts;
}

}  // namespace pifa_fast::detail
