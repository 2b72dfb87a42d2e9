// On one straight line, take the sides' ends as the nodes of a graph and the sides as its links.
// Outflows add up to 0 all along the line just when their densities circulate in that graph, so
// the crossings are its cycles. That covers two cells, one against several, and any branching.
#include "mesh/crossings.hpp"

#include <map>

#include "math/box_tree.hpp"
#include "math/joined_sets.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

struct Side {
  std::size_t cell, from, to;  // its ends are vertices
  double low = 0, high = 0;    // their places along the seam
  std::size_t index = 0;       // in its cell, once no more corners are added
};

/// Sides that overlap, directly or through others.
using Seam = std::vector<Side>;

/// From the lower end of each side to the higher, along the longest.
void measure_seam(Seam& seam, const std::vector<Vec3>& vertices) {
  Vec3 along{};
  for (const Side& side : seam) {
    const Vec3 step = vertices[side.to] - vertices[side.from];
    if (dot(step, step) > dot(along, along)) along = step;
  }
  const Vec3 origin = vertices[seam[0].from];
  for (Side& side : seam) {
    side.low = dot(vertices[side.from] - origin, along);
    side.high = dot(vertices[side.to] - origin, along);
    if (side.low > side.high) std::swap(side.low, side.high), std::swap(side.from, side.to);
  }
}

std::vector<Seam> find_seams(const Cells& cells, double rounding) {
  const PointSet vertices(cells.vertices);
  std::vector<Side> sides;
  std::vector<std::array<std::size_t, 3>> steps;  // from one vertex to the next, and the side
  for (std::size_t cell = 0; cell < cells.metal.size(); ++cell) {
    check_interrupt();
    const std::vector<std::size_t>& corners = cells.metal[cell].corners;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      std::size_t from = corners[i];
      const std::size_t end = corners[(i + 1) % corners.size()];
      const auto step_to = [&](std::size_t to) {
        steps.push_back({std::min(from, to), std::max(from, to), sides.size()});
        from = to;
      };
      for (const std::size_t to : vertices.between(vertices[from], vertices[end], rounding)) {
        if (!std::count(corners.begin(), corners.end(), to)) step_to(to);
      }
      step_to(end);
      sides.push_back({cell, corners[i], end});
    }
  }
  std::sort(steps.begin(), steps.end());
  JoinedSets sets(sides.size());
  for (std::size_t i = 1; i < steps.size(); ++i) {
    if (steps[i - 1][0] != steps[i][0] || steps[i - 1][1] != steps[i][1]) continue;
    sets.join(steps[i - 1][2], steps[i][2]);
  }
  std::vector<Seam> seams;
  std::vector<std::size_t> places(sides.size());
  for (std::size_t i = 0; i < sides.size(); ++i) {
    if (sets.root(i) == i) places[i] = seams.size(), seams.emplace_back();
    seams[places[sets.root(i)]].push_back(sides[i]);
  }
  for (Seam& seam : seams) measure_seam(seam, cells.vertices);
  return seams;
}

/// The corner at which the side begins, as its cell runs round.
std::size_t index_of(const Side& side, const Cell& cell) {
  const std::vector<std::size_t>& corners = cell.corners;
  const auto at = static_cast<std::size_t>(std::find(corners.begin(), corners.end(), side.from) -
                                           corners.begin());
  return corners[(at + 1) % corners.size()] == side.to ? at
                                                       : (at + corners.size() - 1) % corners.size();
}

/// Of two sides that partly overlap, cuts one at the other's end. Rectangles are spared if they can
/// be.
void nest_sides(Seam& sides, std::vector<Cell>& cells) {
  for (std::size_t count = 0; count != sides.size();) {
    count = sides.size();
    for (std::size_t i = 0; i < sides.size(); ++i) {
      for (std::size_t j = 0; j < sides.size(); ++j) {
        const Side first = sides[i], second = sides[j];
        if (!(first.low < second.low && second.low < first.high && first.high < second.high))
          continue;
        const auto reluctance = [&](const Side& side) {
          return std::pair(cells[side.cell].rectangle, side.low - side.high);
        };
        const bool cut_first = reluctance(first) < reluctance(second);
        Side &cut = sides[cut_first ? i : j], rest = cut;
        Cell& cell = cells[cut.cell];
        const auto after = static_cast<std::ptrdiff_t>(index_of(cut, cell)) + 1;
        rest.low = cut.high = cut_first ? second.low : first.high;
        rest.from = cut.to = cut_first ? second.from : first.to;
        cell.corners.insert(cell.corners.begin() + after, rest.from);
        cell.rectangle = false;
        sides.push_back(rest);
      }
    }
  }
}

using Forest = std::multimap<double, const Side*>;  // the sides that end at each node

/// Walks the forest, and leaves in `crossing` the outflows that cancel `density` along the way.
bool cancel_along(const Forest& forest, double from, double to, const Side* came_by, double density,
                  Crossing& crossing) {
  if (from == to) return true;
  for (auto [link, end] = forest.equal_range(from); link != end; ++link) {
    const Side* side = link->second;
    const double next = side->low == from ? side->high : side->low;
    if (side != came_by && cancel_along(forest, next, to, side, density, crossing)) {
      crossing.push_back({side->cell, side->index, (from - next) * density});
      return true;
    }
  }
  return false;
}

void append_cycles(Seam& seam, std::vector<Crossing>& crossings) {
  // The shortest go into the forest, which keeps the cycles short.
  std::stable_sort(seam.begin(), seam.end(),
                   [](const Side& a, const Side& b) { return a.high - a.low < b.high - b.low; });
  Forest forest;
  for (const Side& side : seam) {
    Crossing crossing{{side.cell, side.index, 1}};
    if (cancel_along(forest, side.low, side.high, nullptr, 1 / (side.high - side.low), crossing)) {
      crossings.push_back(crossing);
    } else {
      forest.insert({{side.low, &side}, {side.high, &side}});
    }
  }
}

}  // namespace

std::vector<Crossing> find_crossings(Cells& cells, bool on_infinite_ground, double rounding) {
  std::vector<Seam> seams = find_seams(cells, rounding);
  for (Seam& seam : seams) nest_sides(seam, cells.metal);

  std::vector<Crossing> crossings;
  for (Seam& seam : seams) {
    check_interrupt();
    for (Side& side : seam) side.index = index_of(side, cells.metal[side.cell]);
    if (on_infinite_ground && cells.vertices[seam[0].from][2] == 0 &&
        cells.vertices[seam[0].to][2] == 0) {
      for (const Side& side : seam) crossings.push_back({{side.cell, side.index, 1}});
    } else if (seam.size() > 1) {
      append_cycles(seam, crossings);
    }
  }
  const auto first_cell = [](const Crossing& crossing) {
    std::size_t first = crossing[0].cell;
    for (const Outflow& outflow : crossing) first = std::min(first, outflow.cell);
    return first;
  };
  std::stable_sort(crossings.begin(), crossings.end(), [&](const Crossing& a, const Crossing& b) {
    return first_cell(a) < first_cell(b);
  });
  return crossings;
}

}  // namespace pifa_fast::detail::fullwave
