#include "mesh/chords.hpp"

#include <set>

#include "planar/arrangement.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// How far an arc may bulge from its chord: over the first cell's depth, and over the chord.
constexpr double sagitta_in_depths = 0.35, sagitta_in_chords = 0.21;
// The shortest chord at a corner, over the first cell's depth. The row must have room to turn.
constexpr double shortest_in_depths = 2.5;

/// A border from one corner or branching to the next. A contact is straight.
struct Chain {
  Ring points;
  std::vector<const Edge*> edges;  // of each side, if the cells are graded toward it
  Chord::Kind kind;
  const Region *left, *right;
  bool beside_tiles;
};

std::vector<Chain> find_chains(const Layer& layer, const std::vector<Box>& gaps, double rounding) {
  std::vector<Outline> outlines;
  for (const Region& region : layer.regions) outlines.push_back(region.outline);
  Outline squares;
  for (const Box& gap : gaps) squares.push_back(ring_round(gap));
  outlines.push_back(united({squares}, rounding));
  std::vector<Segment> lines;
  for (const Border& border : layer.borders) lines.push_back(border.line);
  const Arrangement graph(outlines, lines, rounding);

  const auto covering = [&](std::size_t half) -> const Covering& {
    return graph.faces[graph.halves[half].face];
  };
  const auto region_of = [&](std::size_t half) {
    const Covering& on = covering(half);
    return on.size() > 1 && on.back() == layer.regions.size() ? &layer.regions[on[0]] : nullptr;
  };
  std::vector<Chain> links;
  std::vector<std::pair<std::size_t, std::size_t>> ends;
  std::vector<std::vector<std::size_t>> meeting(graph.vertices.size());
  for (std::size_t pair = 0; pair < graph.halves.size(); pair += 2) {
    const std::size_t half = region_of(pair) ? pair : pair + 1, line = graph.halves[half].line;
    const Region *left = region_of(half), *right = region_of(half ^ 1);
    if (!left || (left == right && line == Arrangement::no_line)) continue;
    const Covering& beyond = covering(half ^ 1);
    const bool beside_tiles = !right && !beyond.empty() && beyond[0] < layer.regions.size();
    const Edge* edge = line == Arrangement::no_line ? nullptr : layer.borders[line].edge;
    const bool open = !edge || edge->kind == Edge::Kind::open || edge->kind == Edge::Kind::pinhole;
    const Segment side = graph.segment(half);
    ends.emplace_back(graph.halves[half].from, graph.halves[half ^ 1].from);
    meeting[ends.back().first].push_back(links.size());
    meeting[ends.back().second].push_back(links.size());
    links.push_back({{side.from, side.to},
                     {edge && !edge->grades.empty() && !right ? edge : nullptr},
                     open && !right && !beside_tiles ? Chord::Kind::rim : Chord::Kind::contact,
                     left,
                     right,
                     beside_tiles});
  }

  const std::size_t none = links.size();
  std::vector<std::size_t> following(none, none);
  std::vector<bool> follows(none), taken(none);
  for (std::size_t i = 0; i < none; ++i) {
    const std::vector<std::size_t>& met = meeting[ends[i].second];
    if (met.size() != 2) continue;
    const std::size_t j = met[0] + met[1] - i;
    const Chain &a = links[i], &b = links[j];
    if (a.kind == Chord::Kind::rim && b.kind == a.kind && !a.edges[0] == !b.edges[0] &&
        std::abs(turn_between(a.points[1] - a.points[0], b.points[1] - b.points[0])) <
            gentlest_corner) {
      following[i] = j, follows[j] = true;
    }
  }
  std::vector<Chain> chains;
  for (const bool closed : {false, true}) {
    for (std::size_t first = 0; first < none; ++first) {
      if (taken[first] || (follows[first] && !closed)) continue;
      Chain& chain = chains.emplace_back(links[first]);
      taken[first] = true;
      for (std::size_t i = following[first]; i != none && !taken[i]; i = following[i]) {
        taken[i] = true;
        chain.points.push_back(links[i].points[1]), chain.edges.push_back(links[i].edges[0]);
      }
    }
  }
  return chains;
}

/// Places are lengths along the chain.
class ChainCutter {
 public:
  ChainCutter(const Chain& chain, const Plane& plane, const Sizing& sizing, double rounding)
      : chain_(chain), plane_(plane), sizing_(sizing), rounding_(rounding), places_{0} {
    for (std::size_t i = 0; i < chain.edges.size(); ++i) {
      places_.push_back(places_.back() + magnitude(side(i).step()));
    }
    cuts_ = {{0, chain.points[0]}, {places_.back(), chain.points.back()}};
    for (const auto& [place, point] : cuts_) {
      const double size = sizing.along(plane.point(point), way_at(place));
      end_depths_[place > 0] = sizing.fineness().depth_of(1, size * sizing.fineness().refine);
    }
  }

  /// `vertices` are those of all the layer's chains.
  void cut(const PointSet& vertices, Stations& stations, Sketch& sketch) {
    if (chain_.kind == Chord::Kind::contact) cut_at_contacts(stations.on_contacts);
    if (!chain_.beside_tiles) {
      cut_at_kinks();
      if (chain_.kind == Chord::Kind::rim) cut_abreast_of(stations);
      for (const auto& [low, high] : stretches()) cut_evenly(low, high);
      for (const auto& [low, high] : stretches()) cut_bulges(low, high, vertices);
    }
    for (const auto& [low, high] : stretches()) {
      Ring arc = arc_between(low, high);
      sketch.add({sketch.add_point(cuts_[low]), sketch.add_point(cuts_[high]), chain_.kind,
                  chain_.left, chain_.right, chain_.edges[side_at((low + high) / 2)],
                  std::move(arc)});
    }
    for (const auto& [place, point] : cuts_) {
      if (chain_.kind == Chord::Kind::contact)
        stations.on_contacts.add(plane_.point(point), rounding_);
      if (!chain_.beside_tiles) stations.add_on_rim(plane_.point(point), way_at(place));
    }
  }

 private:
  Segment side(std::size_t i) const { return {chain_.points[i], chain_.points[i + 1]}; }
  std::size_t side_at(double place) const {
    return static_cast<std::size_t>(
        std::upper_bound(places_.begin() + 1, places_.end() - 1, place) - places_.begin() - 1);
  }
  Vec2 point_at(double place) const {
    const std::size_t i = side_at(place);
    return side(i).at((place - places_[i]) / (places_[i + 1] - places_[i]));
  }
  Vec3 way_at(double place) const { return plane_.way(direction(side(side_at(place)).step())); }
  double turn_at(std::size_t vertex) const {
    if (vertex == 0 || vertex + 1 == places_.size()) return 0;
    return std::abs(turn_between(side(vertex - 1).step(), side(vertex).step()));
  }

  std::vector<std::pair<double, double>> stretches() const {
    std::vector<std::pair<double, double>> all;
    for (auto low = cuts_.begin(), high = std::next(low); high != cuts_.end(); ++low, ++high) {
      all.emplace_back(low->first, high->first);
    }
    return all;
  }

  /// Of the first cell, or infinity where the cells are not graded.
  double depth_at(double place) const {
    const Edge* edge = chain_.edges[side_at(place)];
    if (!edge) return infinity;
    return sizing_.fineness().depth_of(1, edge->size_at(plane_.point(point_at(place))));
  }

  /// The rows at a corner are as deep as those of its finer edge.
  double size_at(double place) const {
    const Vec3 point = plane_.point(point_at(place));
    const double size = sizing_.along(point, way_at(place)), own = depth_at(place);
    const double least =
        shortest_in_depths * std::min(own, end_depths_[2 * place > places_.back()]);
    return own == infinity || size >= least ? size : std::min(least, sizing_.largest(point));
  }

  /// A chord of length c on a circle of radius R has the sagitta c²/8R.
  double chord_at(double place) const {
    const std::size_t i = side_at(place);
    const auto bend_at = [&](std::size_t vertex) {
      return kinks_.count(vertex) ? 0 : turn_at(vertex);
    };
    const double turn = (bend_at(i) + bend_at(i + 1)) / 2;
    const double radius = (places_[i + 1] - places_[i]) / std::max(turn, 1e-12);
    return std::min({size_at(place), 7.5 * sagitta_in_chords * radius,
                     std::sqrt(7 * sagitta_in_depths * depth_at(place) * radius)});
  }

  /// At the nearest vertex instead, if one is within `slack`.
  void add_cut(double place, double slack) {
    const std::size_t i = side_at(place);
    const std::size_t vertex = place - places_[i] < places_[i + 1] - place ? i : i + 1;
    if (std::abs(places_[vertex] - place) <= slack) {
      cuts_.emplace(places_[vertex], chain_.points[vertex]);
    } else {
      cuts_.emplace(place, point_at(place));
    }
  }

  void cut_at_contacts(const PointSet& corners) {
    const Line line = plane_.line(side(0));
    for (const std::size_t i : corners.between(line.from, line.to, rounding_)) {
      const Vec2 point = plane_.place(corners[i]);
      const double place = magnitude(point - chain_.points[0]);
      if (std::min(place, places_[1] - place) > 2 * rounding_) cuts_.emplace(place, point);
    }
  }

  void cut_at_kinks() {
    for (std::size_t i = 1; i + 1 < places_.size(); ++i) {
      const double longer = std::max(places_[i] - places_[i - 1], places_[i + 1] - places_[i]);
      if (longer * turn_at(i) > depth_at(places_[i]) ||
          (turn_at(i) > 0.02 && longer > 0.55 * size_at(places_[i]))) {
        cuts_.emplace(places_[i], chain_.points[i]);
        kinks_.insert(i);
      }
    }
  }

  /// So that the cells across a strip, a slot or a thin gap match.
  void cut_abreast_of(const Stations& stations) {
    std::vector<std::pair<double, double>> offers;  // how far, and where
    for (std::size_t i = 0; i < chain_.edges.size(); ++i) {
      const Line line = plane_.line(side(i));
      const double span = places_[i + 1] - places_[i];
      const double reach = 0.7 * sizing_.largest(line.at(0.5));
      stations.tree.for_each_near(line.bounds(), reach, [&](std::size_t n) {
        const Line& other = stations.on_rims[n];
        const double ahead = dot(other.from - line.from, line.step()) / span;
        const double apart = length(line.nearest(other.from) - other.from);
        const double before = apart * turn_at(i) + rounding_;
        if (apart < reach && ahead >= -before && ahead <= span &&
            std::abs(dot(other.step(), line.step())) > 0.9 * span) {
          offers.emplace_back(apart, places_[i] + std::max(ahead, 0.0));
        }
      });
    }
    std::sort(offers.begin(), offers.end());
    for (const auto& [apart, place] : offers) {
      const auto next = cuts_.lower_bound(place);
      if (next == cuts_.begin() || next == cuts_.end()) continue;
      const double room = std::min(next->first - place, place - std::prev(next)->first);
      const double chord = chord_at(place);
      if (room > 0.55 * chord && apart < size_at(place)) add_cut(place, 0.3 * chord);
    }
  }

  /// Appends places after `low`, each with the count ∫ds/chord up to it.
  void count_chords(double low, double high, double at_low, double at_high,
                    std::vector<std::pair<double, double>>& counts) const {
    check_interrupt();
    const double middle = (low + high) / 2, at_middle = chord_at(middle);
    if (high - low > 0.7 * std::min({at_low, at_middle, at_high})) {
      count_chords(low, middle, at_low, at_middle, counts);
      return count_chords(middle, high, at_middle, at_high, counts);
    }
    const double more = (high - low) * (1 / at_low + 4 / at_middle + 1 / at_high) / 6;
    counts.emplace_back(high, counts.back().second + more);
  }

  void cut_evenly(double low, double high) {
    const double inset = 1e-6 * (high - low);
    std::vector<std::pair<double, double>> counts{{low, 0}};
    count_chords(low, high, chord_at(low + inset), chord_at(high - inset), counts);
    const double total = counts.back().second, count = std::ceil(total - 0.1);
    std::vector<double> found{low};
    auto next = counts.begin() + 1;
    for (double i = 1; i < count; ++i) {
      while (next->second < total * i / count) ++next;
      const double share = (total * i / count - next[-1].second) / (next->second - next[-1].second);
      found.push_back(next[-1].first + share * (next->first - next[-1].first));
    }
    found.push_back(high);
    for (std::size_t i = 1; i + 1 < found.size(); ++i) {
      add_cut(found[i], 0.4 * std::min(found[i] - found[i - 1], found[i + 1] - found[i]));
    }
  }

  Ring arc_between(double low, double high) const {
    Ring arc;
    Vec2 before = cuts_.at(low);
    for (std::size_t i = side_at(low) + 1; places_[i] < high; ++i) {
      const Vec2 after = places_[i + 1] < high ? chain_.points[i + 1] : cuts_.at(high);
      if (distance(Segment{before, after}, chain_.points[i]) <= rounding_) continue;
      arc.push_back(before = chain_.points[i]);
    }
    return arc;
  }

  void cut_bulges(double low, double high, const PointSet& vertices) {
    const Segment chord{cuts_[low], cuts_[high]};
    std::set<Vec2> own{chord.from, chord.to};
    std::size_t apex = 0;
    double sagitta = rounding_;
    for (std::size_t i = side_at(low) + 1; places_[i] < high; ++i) {
      own.insert(chain_.points[i]);
      if (const double apart = distance(chord, chain_.points[i]); apart > sagitta) {
        sagitta = apart, apex = i;
      }
    }
    if (apex == 0) return;
    bool fits = sagitta <= std::min(1.3 * sagitta_in_depths * depth_at(places_[apex]),
                                    sagitta_in_chords * magnitude(chord.step()));
    vertices.for_each_near(chord.bounds(), 2 * sagitta, [&](std::size_t i) {
      const Vec2 point = in_plan(vertices[i]);
      const double share = chord.nearest(point);
      fits &= own.count(point) || share == 0 || share == 1 || distance(chord, point) > 2 * sagitta;
    });
    if (fits) return;
    cuts_.emplace(places_[apex], chain_.points[apex]);
    cut_bulges(low, places_[apex], vertices);
    cut_bulges(places_[apex], high, vertices);
  }

  const Chain& chain_;
  const Plane& plane_;
  const Sizing& sizing_;
  const double rounding_;
  std::vector<double> places_;   // of the vertices
  std::set<std::size_t> kinks_;  // the vertices that are no part of an arc
  std::map<double, Vec2> cuts_;
  double end_depths_[2];  // of the first cells that other edges ask for at its ends
};

}  // namespace

Sketch sketch_borders(const Layer& layer, const std::vector<Box>& gaps, const Sizing& sizing,
                      double rounding, Stations& stations) {
  std::vector<Chain> chains = find_chains(layer, gaps, rounding);
  PointSet vertices;
  for (const Chain& chain : chains) {
    for (const Vec2& point : chain.points) vertices.add(at_level(point, 0), 0);
    if (chain.beside_tiles) continue;
    for (const Segment& end : {Segment{chain.points[0], chain.points[1]},
                               Segment{chain.points.back(), chain.points.end()[-2]}}) {
      stations.add_on_rim(layer.plane.point(end.from), layer.plane.way(direction(end.step())));
    }
  }
  // An order that follows from the shape alone gives its mirror image the same cells.
  const auto rank = [](const Chain& chain) {
    const double span = magnitude(chain.points.back() - chain.points[0]);
    return std::pair(chain.kind != Chord::Kind::contact, -static_cast<float>(span));
  };
  std::stable_sort(chains.begin(), chains.end(),
                   [&](const Chain& a, const Chain& b) { return rank(a) < rank(b); });
  Sketch sketch(rounding);
  for (const Chain& chain : chains) {
    ChainCutter(chain, layer.plane, sizing, rounding).cut(vertices, stations, sketch);
  }
  return sketch;
}

}  // namespace pifa_fast::detail::fullwave
