#include "mesh/edges.hpp"

#include "math/box_tree.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// A pinhole's greatest size, over the wavelength and over the width of its sheet.
constexpr double pinhole_in_wavelengths = 1.0 / 30, pinhole_in_widths = 0.12;
// A block's face that runs this near a sheet's rim, over the size of all, counts as flush with it.
constexpr double flush_face = 2e-4;

Vec2 side_of(const Ring& ring, std::size_t index) {
  return ring[(index + 1) % ring.size()] - ring[index % ring.size()];
}

bool turns_gently_after(const Ring& ring, std::size_t side) {
  return std::abs(turn_between(side_of(ring, side), side_of(ring, side + 1))) < gentlest_corner;
}

/// For each side, the length from the corner before it to the corner after it.
std::vector<double> run_lengths(const Ring& ring) {
  const std::size_t count = ring.size();
  std::size_t last = 0;
  while (last + 1 < count && turns_gently_after(ring, last)) ++last;
  std::vector<double> lengths(count);
  for (std::size_t begin = last + 1, end = begin; begin <= last + count; begin = end) {
    double sum = 0;
    do sum += magnitude(side_of(ring, end++));
    while (end <= last + count && turns_gently_after(ring, end - 1));
    for (std::size_t i = begin; i < end; ++i) lengths[i % count] = sum;
  }
  return lengths;
}

BoxTree tree_of_metal(const Conductors& conductors) {
  std::vector<Box> boxes;
  for (const Sheet& sheet : conductors.sheets) boxes.push_back(sheet.box);
  for (const Wire& wire : conductors.wires) boxes.push_back(wire.axis());
  return BoxTree(std::move(boxes));
}

class EdgeFinder {
 public:
  EdgeFinder(const Conductors& conductors, Fineness fineness)
      : conductors_(conductors), fineness_(fineness), metal_(tree_of_metal(conductors)) {}

  void append(const Sheet& sheet, std::vector<Edge>& edges) const {
    const Box own = bounds_of(sheet.outline);
    const double most = std::min(pinhole_in_wavelengths * fineness_.wavelength(),
                                 pinhole_in_widths * std::min(own.extent(0), own.extent(1)));
    for (const Ring& ring : sheet.outline) {
      check_interrupt();
      const bool pinhole = signed_area(ring) < 0 && is_empty(sheet, ring, most / fineness_.refine);
      const std::vector<double> runs = run_lengths(ring);
      for (std::size_t i = 0; i < ring.size(); ++i) {
        append_parts({sheet.plane.line({ring[i], ring[(i + 1) % ring.size()]}), &sheet,
                      pinhole ? Edge::Kind::pinhole : Edge::Kind::open, sheet.solid,
                      !pinhole && is_straight(ring, i, conductors_.rounding), runs[i]},
                     edges);
      }
    }
  }

 private:
  bool is_empty(const Sheet& sheet, const Ring& hole, double most) const {
    if (bounds_of({hole}).diagonal() > most) return false;
    const Face face(sheet.plane, {Ring(hole.rbegin(), hole.rend())});
    bool empty = true;
    metal_.for_each_near(face.box, conductors_.rounding, [&](std::size_t i) {
      empty = empty && i < conductors_.sheets.size() &&
              (&conductors_.sheets[i] == &sheet ||
               distance(face, conductors_.sheets[i]) > conductors_.rounding);
    });
    return empty;
  }

  /// Cuts a side wherever other metal begins or ends along it.
  void append_parts(const Edge& side, std::vector<Edge>& edges) const {
    const double rounding = conductors_.rounding, tolerance = rounding / length(side.line.step());
    std::vector<std::pair<Overlap, const Sheet*>> met;
    std::vector<double> cuts;
    metal_.for_each_near(side.line.bounds(), rounding, [&](std::size_t i) {
      if (i >= conductors_.sheets.size() || &conductors_.sheets[i] == side.sheet) return;
      for (const Overlap& part : overlaps(side.line, conductors_.sheets[i], rounding)) {
        met.emplace_back(part, &conductors_.sheets[i]);
        cuts.insert(cuts.end(), {part.low, part.high});
      }
    });
    const bool grounded =
        conductors_.on_infinite_ground && Plane::across(2, 0).holds(side.line, rounding);
    std::sort(cuts.begin(), cuts.end());
    cuts.push_back(1);
    double low = 0;
    for (const double high : cuts) {
      if (high <= low || (high < 1 && std::min(high - low, 1 - high) <= tolerance)) continue;
      Edge edge = side;
      edge.line = {side.line.at(low), side.line.at(high)};
      std::size_t others = 0;
      for (const auto& [part, sheet] : met) {
        if (part.low > (low + high) / 2 || part.high < (low + high) / 2) continue;
        const bool bends = dot(part.inward, side.inward()) > -std::cos(gentlest_corner);
        edge.kind = ++others == 1 && part.on_rim && bends ? Edge::Kind::bend : Edge::Kind::smooth;
        edge.solid &= sheet->solid;
      }
      if (grounded) edge.kind = Edge::Kind::smooth;
      edges.push_back(edge);
      low = high;
    }
  }

  const Conductors& conductors_;
  const Fineness fineness_;
  const BoxTree metal_;  // the sheets, and then the wires
};

bool runs_along_rim(const Sheet& sheet, const Line& line, double reach) {
  for (const double share : {0.0, 0.5, 1.0}) {
    bool near = false;
    const Vec2 point = sheet.plane.place(line.at(share));
    for_each_side(sheet.outline,
                  [&](const Segment& side) { near |= distance(side, point) < reach; });
    if (!near) return false;
  }
  return true;
}

}  // namespace

double Edge::size_at(Vec3 point) const {
  const double share = dot(point - line.from, line.step()) / dot(line.step(), line.step());
  for (const Grade& grade : grades) {
    if (share <= grade.until || &grade == &grades.back()) return grade.size;
  }
  return infinity;
}

bool is_straight(const Ring& ring, std::size_t side, double rounding) {
  const Vec2 own = side_of(ring, side);
  if (std::min(std::abs(own[0]), std::abs(own[1])) > rounding / 8) return false;
  const std::size_t before = side + ring.size() - 1;
  const auto continues = [&](std::size_t turn, std::size_t neighbour) {
    return turns_gently_after(ring, turn) &&
           magnitude(own) < 2.5 * magnitude(side_of(ring, neighbour));
  };
  return !(continues(before, before) && continues(side, side + 1));
}

std::vector<Edge> find_edges(const Conductors& conductors, Fineness fineness) {
  const EdgeFinder finder(conductors, fineness);
  std::vector<Edge> edges;
  for (const Sheet& sheet : conductors.sheets) finder.append(sheet, edges);
  return edges;
}

std::vector<Junction> find_junctions(const Conductors& conductors) {
  const BoxTree metal = tree_of_metal(conductors);
  const double flush = flush_face * conductors.bounds().diagonal();
  std::vector<Junction> junctions;
  const auto add = [&](const Face& face, bool of_block) {
    metal.for_each_near(face.box, conductors.rounding, [&](std::size_t i) {
      if (i >= conductors.sheets.size() || &conductors.sheets[i] == &face) return;
      check_interrupt();
      const Sheet& sheet = conductors.sheets[i];
      if (sheet.plane.is_parallel_to(face.plane)) return;  // a block's walls give its outline
      for (const Line& line : lines_across(sheet, face, conductors.rounding)) {
        const bool slanted = dimensions(line.bounds()) > 1;
        if (of_block && slanted && runs_along_rim(sheet, line, flush)) continue;
        junctions.push_back({line, &sheet});
      }
    });
  };
  for (const Sheet& sheet : conductors.sheets) add(sheet, false);
  for (const Dielectric& block : conductors.blocks) {
    for (const Face& face : block.faces()) add(face, true);
  }
  return junctions;
}

}  // namespace pifa_fast::detail::fullwave
