// Cuts the sheets and the blocks' faces into cells, plane by plane.
#pragma once

#include <optional>

#include "mesh/conductors.hpp"
#include "mesh/fineness.hpp"
#include "mesh/polygon.hpp"

namespace pifa_fast::detail::fullwave {

/// A flat polygon of metal. A vertex of a neighbour may lie on its side.
struct Cell {
  std::vector<std::size_t> corners;  // among the vertices
  const Sheet* sheet;
  bool rectangle;
};

/// A part of a block's face with no metal. On a curved wall it has several flat parts. It need not
/// match its neighbours, since no current crosses between them.
struct BareCell {
  std::vector<Polygon> parts;
  bool rectangle;  // each part
};

struct Cells {
  std::vector<Vec3> vertices;
  std::vector<Cell> metal;
  std::vector<BareCell> bare;

  Polygon corners_of(const Cell& cell) const;
};

/// Nothing, as soon as either kind has more than `most`. They point into `conductors`.
std::optional<Cells> make_cells(const Conductors& conductors, Fineness fineness, std::size_t most);

}  // namespace pifa_fast::detail::fullwave
