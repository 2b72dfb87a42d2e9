#include "mesh/rows.hpp"

#include "mesh/grading.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// The thickest row, over the largest cell.
constexpr double thickest_row = 0.9;
// The deepest row, over the distance to the rim across the strip, or to other cells.
constexpr double room_to_rim = 0.36, room_to_contact = 0.6;
// What a row's ends and sides keep clear, over its thickness.
constexpr double end_clearance = 0.45, side_clearance = 0.2;
constexpr double longest_mitre = 1.6;
// The thinnest row of an imprint, over the cell that the edge asks for there.
constexpr double thinnest_imprint = 0.15;

/// The chord that comes next round a vertex, on the side where the cells lie.
const Chord* neighbour_of(const Sketch& sketch, const Chord& chord, bool at_end) {
  const std::size_t vertex = at_end ? chord.to : chord.from;
  const Vec2 corner = sketch.point(vertex), own = sketch.point(chord.from + chord.to - vertex);
  const Chord* found = nullptr;
  double least = infinity;
  sketch.for_each_chord_near(Segment{corner, corner}.bounds(), 0, [&](const Chord& other) {
    if (&other == &chord || (other.from != vertex && other.to != vertex)) return;
    const Vec2 far = sketch.point(other.from + other.to - vertex);
    double angle = (at_end ? -1 : 1) * turn_between(own - corner, far - corner);
    angle += angle > 0 ? 0 : 2 * pi;
    if (angle < least) least = angle, found = &other;
  });
  return found;
}

/// At the middle of a chord.
Guide::End measure(const Sketch& sketch, const Chord& chord, const Plane& plane, double reach) {
  const Vec2 middle = sketch.line(chord).at(0.5),
             inward = left_of(direction(sketch.line(chord).step()));
  Guide::End found{{}, {}, chord.edge->size_at(plane.point(middle)), infinity};
  const Box path = Segment{middle, middle + reach * inward}.bounds();
  sketch.for_each_chord_near(path, 0, [&](const Chord& other) {
    if (&other == &chord) return;
    const double ahead = ray_to(sketch.line(other), middle, inward);
    found.room = std::min(found.room, (other.edge ? room_to_rim : room_to_contact) * ahead);
    if (chord.kind == Chord::Kind::rim && other.kind == chord.kind && other.edge) {
      found.size = std::min(found.size, local_size(1.5 * first_at_open_edge * ahead));
    }
  });
  return found;
}

/// Two rows meet in a mitre. One that meets other cells ends on their side.
Vec2 inward_at(const Sketch& sketch, const Chord& chord, const Chord* other, bool at_end) {
  const Vec2 own = left_of(direction(sketch.line(chord).step()));
  if (!other) return own;
  const Vec2 along = direction(sketch.line(*other).step());
  if (!other->edge) {
    const Vec2 away = (other->from == (at_end ? chord.to : chord.from) ? 1 : -1) * along;
    return inner(away, own) > 0.5 ? 1 / inner(away, own) * away : own;
  }
  const Vec2 sum = own + left_of(along);
  const Vec2 mitre = 2 / std::max(inner(sum, sum), 1e-6) * sum;
  const bool reflex = (at_end ? 1 : -1) * wedge(own, left_of(along)) < 0;
  return reflex && magnitude(mitre) > longest_mitre ? longest_mitre * direction(mitre) : mitre;
}

bool is_nearer_other_edge(const Sketch& sketch, Vec2 point, double depth) {
  bool found = false;
  sketch.for_each_chord_near(Segment{point, point}.bounds(), depth, [&](const Chord& chord) {
    found |= chord.edge && distance(sketch.line(chord), point) < 0.75 * depth;
  });
  return found;
}

/// `depths` may be negative, for a row outside the edge.
void lay_row(const Guide& guide, const Plane& plane, std::array<double, 2> depths,
             std::array<double, 2> thicknesses, bool is_own, Sketch& sketch) {
  std::optional<std::size_t> ends[2];
  for (std::size_t n = 0; n < 2; ++n) {
    const Guide::End& end = guide.ends[n];
    const Vec2 target = plane.place(end.place + depths[n] * end.inward);
    if (depths[n] > end.room || (is_own && is_nearer_other_edge(sketch, target, depths[n])))
      continue;
    ends[n] = sketch.find_room(target, end_clearance * thicknesses[n]);
  }
  if (!ends[0] || !ends[1]) return;
  const Vec2 along = plane.place(guide.ends[1].place - guide.ends[0].place);
  if (inner(sketch.point(*ends[1]) - sketch.point(*ends[0]), along) <= 0) return;
  sketch.add_row(*ends[0], *ends[1], side_clearance * std::min(thicknesses[0], thicknesses[1]));
}

}  // namespace

double RowPlanner::row_count(Vec3 place, double size) const {
  const Fineness fineness = sizing_.fineness();
  const double most = thickest_row * sizing_.largest(place);
  double count = 0;
  while (fineness.depth_of(count + 1, size) - fineness.depth_of(count, size) <= most) ++count;
  return count;
}

double RowPlanner::imprinted_size(const Edge& edge, Vec3 place, const Plane& plane) const {
  const double height = std::abs(plane.height(place)), on_metal = edge.size_at(place);
  const bool bare = surface_ == Surface::bare_faces;
  if (on_metal == infinity || (surface_ == Surface::metal && height <= 2 * conductors_.rounding))
    return infinity;
  const double size = bare ? size_on_faces(edge, place, on_metal, conductors_) : on_metal;
  const double cell = sizing_.fineness().depth_of(1, size + size_slope * across_gap * height);
  // Over a thin gap, cells that do not match cannot hold equal and opposite charges.
  return cell < (bare ? 1 : 2) * sizing_.largest(plane.point(plane.place(place))) ? cell : infinity;
}

std::vector<KeepOut> RowPlanner::keep_outs(const Layer& layer,
                                           const std::vector<Edge>& edges) const {
  const auto reach_of = [&](const Edge& edge) {
    double depth = 0;
    for (const Edge::Grade& grade : edge.grades) {
      const double rows = row_count(edge.line.at(grade.until), grade.size);
      depth = std::max(depth, sizing_.fineness().depth_of(rows, grade.size));
    }
    return depth / room_to_contact;
  };
  std::vector<KeepOut> found;
  for (const Border& border : layer.borders) {
    if (!border.straight) found.push_back({border.line, border.edge ? reach_of(*border.edge) : 0});
  }
  const Box bounds = layer.bounds();
  const double widest = sizing_.fineness().wavelength() / cells_in_open;
  for (const Edge& edge : edges) {
    if (edge.straight || !edge.sheet->plane.is_parallel_to(layer.plane)) continue;
    check_interrupt();
    if (distance(edge.line.bounds(), bounds) < widest &&
        imprinted_size(edge, edge.line.at(0.5), layer.plane) < infinity) {
      found.push_back({layer.plane.place(edge.line), reach_of(edge)});
    }
  }
  return found;
}

std::vector<Guide> RowPlanner::lay_rows(const Plane& plane, Sketch& sketch) const {
  const Fineness fineness = sizing_.fineness();
  std::vector<Guide::End> middles;
  for (const Chord& chord : sketch.chords()) {
    check_interrupt();
    const double reach = 3 * fineness.wavelength() / cells_in_open / fineness.refine;
    middles.push_back(chord.edge ? measure(sketch, chord, plane, reach) : Guide::End());
  }
  std::vector<Guide> guides;
  for (const Chord& chord : sketch.chords()) {
    if (!chord.edge) continue;
    const auto middle_of_chord = [&](const Chord& each) {
      return middles[static_cast<std::size_t>(&each - sketch.chords().data())];
    };
    Guide& guide = guides.emplace_back(Guide{{}, chord.edge});
    for (const bool at_end : {false, true}) {
      const Chord* other = neighbour_of(sketch, chord, at_end);
      const Guide::End own = middle_of_chord(chord);
      const Guide::End next = other && other->edge ? middle_of_chord(*other) : own;
      guide.ends[at_end] = {plane.point(sketch.point(at_end ? chord.to : chord.from)),
                            plane.way(inward_at(sketch, chord, other, at_end)),
                            std::min(own.size, next.size), std::min(own.room, next.room)};
    }
  }
  const auto span = [](const Guide& guide) {
    return static_cast<float>(length(guide.ends[1].place - guide.ends[0].place));
  };
  std::stable_sort(guides.begin(), guides.end(),
                   [&](const Guide& a, const Guide& b) { return span(a) > span(b); });
  std::vector<double> counts;
  for (const Guide& guide : guides) {
    const auto& [from, to] = guide.ends;
    counts.push_back(row_count(0.5 * (from.place + to.place), std::max(from.size, to.size)));
  }
  const double most = counts.empty() ? 0 : *std::max_element(counts.begin(), counts.end());
  for (double row = 1; row <= most; ++row) {
    for (std::size_t i = 0; i < guides.size(); ++i) {
      if (row > counts[i]) continue;
      check_interrupt();
      std::array<double, 2> depths, thicknesses;
      for (std::size_t n = 0; n < 2; ++n) {
        depths[n] = fineness.depth_of(row, guides[i].ends[n].size);
        thicknesses[n] = depths[n] - fineness.depth_of(row - 1, guides[i].ends[n].size);
      }
      lay_row(guides[i], plane, depths, thicknesses, row > 1, sketch);
    }
  }
  return guides;
}

void RowPlanner::imprint(const std::vector<Guide>& guides, const Layer& layer,
                         Sketch& sketch) const {
  struct Imprint {
    const Guide* guide;
    double cell, rows;
    bool in_plane;
  };
  const Fineness fineness = sizing_.fineness();
  const Box bounds = layer.bounds();
  std::vector<Imprint> imprints;
  double most = 0;
  for (const Guide& guide : guides) {
    const auto& [from, to] = guide.ends;
    const Vec3 middle = 0.5 * (from.place + to.place);
    if (!guide.edge->sheet->plane.is_parallel_to(layer.plane) ||
        distance(box_of(from.place, to.place), bounds) > fineness.wavelength() / cells_in_open) {
      continue;
    }
    const double cell = imprinted_size(*guide.edge, middle, layer.plane);
    if (cell == infinity) continue;
    imprints.push_back({&guide, cell, row_count(middle, std::max(from.size, to.size)),
                        std::abs(layer.plane.height(middle)) <= 2 * conductors_.rounding});
    most = std::max(most, imprints.back().rows);
  }
  for (double row = 0; row <= most; ++row) {
    for (const auto& [guide, cell, rows, in_plane] : imprints) {
      check_interrupt();
      std::array<double, 2> depths, thicknesses;
      for (std::size_t n = 0; n < 2; ++n) {
        depths[n] = fineness.depth_of(row, guide->ends[n].size);
        thicknesses[n] = row == 0 ? std::min(cell, sizing_.largest(guide->ends[n].place)) / 2
                                  : depths[n] - fineness.depth_of(row - 1, guide->ends[n].size);
      }
      if (row > rows ||
          (row > 0 && std::max(thicknesses[0], thicknesses[1]) < thinnest_imprint * cell))
        continue;
      if (!in_plane) lay_row(*guide, layer.plane, depths, thicknesses, false, sketch);
      if (row > 0)
        lay_row(*guide, layer.plane, {-depths[0], -depths[1]}, thicknesses, false, sketch);
    }
  }
}

}  // namespace pifa_fast::detail::fullwave
