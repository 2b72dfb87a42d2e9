#include "mesh/infill.hpp"

#include <set>
#include <stdexcept>

#include "planar/delaunay.hpp"
#include "runtime/errors.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// Over the local size, where the cells are not graded. A square must stay whole.
constexpr double longest_diagonal = 1.5;
// What a free point keeps clear, over the local size and over the length of a chord.
constexpr double clearance_in_sizes = 0.45, clearance_in_chords = 0.15;
constexpr double cosine_of_flattest_corner = -0.97;
constexpr std::size_t refining_rounds = 3;

class Infill {
 public:
  Infill(Sketch sketch, const Plane& plane, const Sizing& sizing)
      : sketch_(std::move(sketch)), plane_(plane), sizing_(sizing) {}

  bool offer(Vec2 point) {
    const Vec3 place = plane_.point(point);
    const double reach = clearance_in_sizes * sizing_.largest(place);
    const Box own = Segment{point, point}.bounds();
    bool clear = true;
    const auto keep_from = [&](Vec2 other, double least) {
      const double apart = magnitude(other - point);
      if (!clear || apart >= reach) return;
      clear =
          apart > least &&
          apart > clearance_in_sizes * sizing_.along(place, plane_.way(direction(other - point)));
    };
    sketch_.for_each_point_near(own, reach, [&](std::size_t i) { keep_from(sketch_.point(i), 0); });
    sketch_.for_each_chord_near(own, reach, [&](const Chord& chord) {
      const Segment line = sketch_.line(chord);
      const double share = chord.arc.empty() ? clearance_in_chords : 2 * clearance_in_chords;
      keep_from(line.at(line.nearest(point)), share * magnitude(line.step()));
    });
    if (clear) sketch_.add_point(point);
    return clear;
  }

  void append_cells(std::vector<FlatCell>& cells) {
    for (std::size_t round = 0; !triangulate() || (round++ < refining_rounds && refine());) {
      check_interrupt();
    }
    std::vector<std::pair<double, std::size_t>> pairs;
    for_each_free_side([&](std::size_t side) {
      const auto [sharpest, flattest] = cosines(sides_of_pair(side));
      if (flattest > cosine_of_flattest_corner) {
        pairs.emplace_back(std::round(1e6 * std::max(sharpest, -flattest)), side);
      }
    });
    std::sort(pairs.begin(), pairs.end());
    for (const auto& pair : pairs) {
      const std::size_t side = pair.second, other = mesh_->twin(side);
      if (!regions_[side / 3] || !regions_[other / 3]) continue;
      cells.push_back(cell_of(sides_of_pair(side)));
      regions_[side / 3] = regions_[other / 3] = nullptr;
    }
    for (std::size_t side = 0; side < mesh_->side_count(); side += 3) {
      if (regions_[side / 3]) cells.push_back(cell_of({side, side + 1, side + 2}));
    }
  }

 private:
  using Sides = std::vector<std::size_t>;

  Segment line_of(std::size_t side) const {
    return {sketch_.point(mesh_->start(side)), sketch_.point(mesh_->start(Delaunay::next(side)))};
  }
  bool has_arc(std::size_t side) const { return borders_[side] && !borders_[side]->arc.empty(); }

  template <class Visit>
  void for_each_free_side(Visit&& visit) const {
    for (std::size_t side = 0; side < mesh_->side_count(); ++side) {
      if (regions_[side / 3] && !mesh_->is_constrained(side) && side < mesh_->twin(side))
        visit(side);
    }
  }

  Sides sides_of_pair(std::size_t side) const {
    const std::size_t other = mesh_->twin(side);
    return {Delaunay::next(side), Delaunay::previous(side), Delaunay::next(other),
            Delaunay::previous(other)};
  }

  /// The greatest and the least of its corners'. A reflex corner has −1.
  std::pair<double, double> cosines(const Sides& sides) const {
    std::pair<double, double> found{-1, 1};
    for (std::size_t i = 0; i < sides.size(); ++i) {
      const Vec2 a = direction(line_of(sides[i]).step());
      const Vec2 b = direction(line_of(sides[(i + 1) % sides.size()]).step());
      const double cosine = wedge(a, b) > 0 ? -inner(a, b) : -1;
      found = {std::max(found.first, cosine), std::min(found.second, cosine)};
    }
    return found;
  }

  FlatCell cell_of(const Sides& sides) const {
    const auto [sharpest, flattest] = cosines(sides);
    FlatCell cell{{}, regions_[sides[0] / 3], std::max(sharpest, -flattest) < 1e-9};
    for (const std::size_t side : sides) {
      cell.corners.push_back(plane_.point(line_of(side).from));
      if (!has_arc(side)) continue;
      for (const Vec2& vertex : borders_[side]->arc) cell.corners.push_back(plane_.point(vertex));
      cell.rectangle = false;
    }
    return cell;
  }

  /// False, if some chords had to follow their arcs more closely first.
  bool triangulate() {
    Ring points;
    for (std::size_t i = 0; i < sketch_.point_count(); ++i) points.push_back(sketch_.point(i));
    mesh_.emplace(std::move(points));
    const std::vector<Chord>& chords = sketch_.chords();
    std::set<std::size_t> misfits;
    std::set<std::pair<std::size_t, std::size_t>> joined;
    for (const Chord& chord : chords) {
      if (chord.kind == Chord::Kind::row) continue;
      const bool is_new = joined.insert(std::minmax(chord.from, chord.to)).second;
      if (!is_new || !mesh_->constrain(chord.from, chord.to)) add_arcs_near(chord, 0, misfits);
    }
    if (misfits.empty()) {
      for (const Chord& chord : chords) {
        if (chord.kind == Chord::Kind::row) mesh_->constrain(chord.from, chord.to);
      }
      if (const Chord* leak = find_regions()) add_arcs_near(*leak, infinity, misfits);
    }
    for (std::size_t side = 0, end = misfits.empty() ? mesh_->side_count() : 0; side < end;
         ++side) {
      if (has_arc(side) && !holds_arc(side)) {
        misfits.insert(static_cast<std::size_t>(borders_[side] - chords.data()));
      }
    }
    for (const std::size_t chord : misfits) sketch_.split_arc(chord);
    return misfits.empty();
  }

  void add_arcs_near(const Chord& chord, double reach, std::set<std::size_t>& misfits) const {
    bool found = false;
    sketch_.for_each_chord_near(sketch_.line(chord).bounds(), reach, [&](const Chord& other) {
      if (other.arc.empty()) return;
      misfits.insert(static_cast<std::size_t>(&other - sketch_.chords().data()));
      found = true;
    });
    if (!found) reject_place(sketch_.line(chord).at(0.5));
  }

  [[noreturn]] void reject_place(Vec2 point) const {
    const Vec3 at = plane_.point(point);
    throw std::invalid_argument(
        "the outlines near (" + show(at[0], 6) + ", " + show(at[1], 6) + ", " + show(at[2], 6) +
        ") all but meet, and cannot be meshed: make them meet, or part them");
  }

  bool holds_arc(std::size_t side) const {
    for (const std::size_t other : {Delaunay::next(side), Delaunay::previous(side)}) {
      const Segment line = line_of(other);
      const Segment chord = line_of(side);
      for (const Vec2& vertex : borders_[side]->arc) {
        const Vec2 foot = chord.at(chord.nearest(vertex));
        const auto depth = [&](Vec2 point) { return wedge(line.step(), point - line.from); };
        if (depth(vertex) <= 0.3 * depth(foot)) return false;
      }
    }
    return true;
  }

  /// Gives a chord that has the outside on its inner side, if one has.
  const Chord* find_regions() {
    borders_.assign(mesh_->side_count(), nullptr);
    regions_.assign(mesh_->side_count() / 3, nullptr);
    std::vector<bool> closed(mesh_->side_count());
    std::vector<std::tuple<std::size_t, const Region*, const Chord*>> open;
    for (const Chord& chord : sketch_.chords()) {
      if (chord.kind == Chord::Kind::row) continue;
      const std::size_t side = mesh_->side_between(chord.from, chord.to);
      borders_[side] = &chord;
      closed[side] = closed[mesh_->twin(side)] = true;
      open.emplace_back(side, chord.left, &chord);
      if (chord.right) open.emplace_back(mesh_->twin(side), chord.right, &chord);
    }
    while (!open.empty()) {
      const auto [entry, region, source] = open.back();
      open.pop_back();
      if (regions_[entry / 3]) continue;
      regions_[entry / 3] = region;
      for (const std::size_t side : {entry, Delaunay::next(entry), Delaunay::previous(entry)}) {
        if (mesh_->start(side) >= sketch_.point_count()) return source;
        if (!closed[side]) open.emplace_back(mesh_->twin(side), region, source);
      }
    }
    for (const Chord& chord : sketch_.chords()) {
      if (chord.kind == Chord::Kind::row || chord.right) continue;
      if (regions_[mesh_->twin(mesh_->side_between(chord.from, chord.to)) / 3]) return &chord;
    }
    return nullptr;
  }

  /// Halves the sides that are longer than the local size, where there is room.
  bool refine() {
    std::vector<std::pair<double, Vec2>> offers;
    for_each_free_side([&](std::size_t side) {
      const Segment line = line_of(side);
      const Vec3 middle = plane_.point(line.at(0.5));
      const double size = sizing_.along(middle, plane_.way(direction(line.step())));
      const bool graded = size < sizing_.largest(middle);
      const double excess = magnitude(line.step()) / (graded ? size : longest_diagonal * size);
      if (excess > 1) offers.emplace_back(-excess, line.at(0.5));
    });
    std::sort(offers.begin(), offers.end());
    bool changed = false;
    for (const auto& each : offers) changed |= offer(each.second);
    return changed;
  }

  Sketch sketch_;
  const Plane& plane_;
  const Sizing& sizing_;
  std::optional<Delaunay> mesh_;
  std::vector<const Chord*> borders_;   // by side: the chord that has its triangle on the left
  std::vector<const Region*> regions_;  // by triangle
};

}  // namespace

void append_infill(Sketch sketch, const Plane& plane, const std::vector<Box>& gaps,
                   const Sizing& sizing, std::vector<FlatCell>& cells) {
  if (sketch.chords().empty()) return;
  std::set<Vec2> corners;
  for (const Box& gap : gaps) {
    for (const Vec2& corner : ring_round(gap)) corners.insert(corner);
  }
  // Those nearest to the sketch's points come first, so that the cells grow outward from them.
  std::vector<std::pair<float, Vec2>> offers;
  for (const Vec2& corner : corners) {
    check_interrupt();
    double nearest = 2 * sizing.largest(plane.point(corner));
    sketch.for_each_point_near(Segment{corner, corner}.bounds(), nearest, [&](std::size_t i) {
      nearest = std::min(nearest, magnitude(sketch.point(i) - corner));
    });
    offers.emplace_back(static_cast<float>(nearest), corner);
  }
  std::sort(offers.begin(), offers.end());
  Infill infill(std::move(sketch), plane, sizing);
  for (const auto& each : offers) check_interrupt(), infill.offer(each.second);
  infill.append_cells(cells);
}

}  // namespace pifa_fast::detail::fullwave
