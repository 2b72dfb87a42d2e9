#include "mesh/edges.hpp"

#include <optional>

namespace pifa_fast::detail::fullwave {
namespace {

using Coordinates = std::array<std::vector<double>, 3>;

/// Looks at the four faces of the grid of fixed coordinates that meet on one of its lines.
std::optional<Edge> edge_at(const Conductors& conductors, const Coordinates& grid,
                            std::array<std::size_t, 3> index, std::size_t along) {
  Box line;
  for (std::size_t axis : all_axes) {
    line.low[axis] = grid[axis][index[axis]];
    line.high[axis] = grid[axis][index[axis] + (axis == along)];
  }
  const Sheet* found[4];
  std::size_t count = 0;
  for (std::size_t across : {(along + 1) % 3, (along + 2) % 3}) {
    for (std::size_t beside : {index[across] - 1, index[across] + 1}) {
      if (beside >= grid[across].size()) continue;
      Vec3 point = line.middle();
      point[across] = (point[across] + grid[across][beside]) / 2;
      const Sheet* sheet = sheet_at(conductors, point, 3 - along - across);
      const bool on_arc = sheet && sheet->shape == Sheet::Shape::half_disc &&
                          !(along == 0 && line.low[1] == sheet->box.low[1]);
      if (sheet && !on_arc) found[count++] = sheet;
    }
  }
  if (count == 0 || (count == 1 && found[0]->stands_in)) return {};
  Edge edge{line, along, Edge::Kind::branch, {found[0], found[count - 1]}};
  if (count > 2 || (conductors.on_infinite_ground && line.high[2] == 0)) return edge;
  if (count == 2 && found[0]->normal() == found[1]->normal()) return {};
  edge.kind = count == 1 ? Edge::Kind::open : Edge::Kind::bend;
  return edge;
}

}  // namespace

std::vector<double> fixed_coordinates(const Conductors& conductors, std::size_t axis) {
  std::vector<double> all;
  for (const Sheet& sheet : conductors.sheets) {
    const double low = sheet.box.low[axis], high = sheet.box.high[axis];
    all.insert(all.end(), {low, high});
    for (const Box& hole : sheet.holes) {
      all.insert(all.end(),
                 {std::clamp(hole.low[axis], low, high), std::clamp(hole.high[axis], low, high)});
    }
  }
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

std::vector<Box> metal_tiles(const Sheet& sheet) {
  if (sheet.holes.empty()) return {sheet.box};
  const Tiles tiles(sheet);
  std::vector<Box> boxes;
  tiles.for_each_metal([&](std::size_t i, std::size_t j) { boxes.push_back(tiles.box(i, j)); });
  return boxes;
}

const Sheet* sheet_at(const Conductors& conductors, Vec3 point, std::size_t normal) {
  for (const Sheet& sheet : conductors.sheets) {
    if (sheet.box.extent(normal) == 0 && sheet.covers(point)) return &sheet;
  }
  return nullptr;
}

std::vector<Edge> find_edges(const Conductors& conductors) {
  Coordinates grid;
  for (std::size_t axis : all_axes) grid[axis] = fixed_coordinates(conductors, axis);
  std::vector<Edge> edges;
  for (std::size_t along : all_axes) {
    for (std::size_t i = 0; i + (along == 0) < grid[0].size(); ++i) {
      for (std::size_t j = 0; j + (along == 1) < grid[1].size(); ++j) {
        for (std::size_t k = 0; k + (along == 2) < grid[2].size(); ++k) {
          if (const auto edge = edge_at(conductors, grid, {i, j, k}, along)) edges.push_back(*edge);
        }
      }
    }
  }
  return edges;
}

}  // namespace pifa_fast::detail::fullwave
