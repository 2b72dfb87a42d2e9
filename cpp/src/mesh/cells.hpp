// Cuts the sheets into cells. Neighbours need not match corner to corner.
#pragma once

#include <optional>

#include "mesh/polygon.hpp"
#include "mesh/sizing.hpp"

namespace pifa_fast::detail::fullwave {

struct Inset;

struct Cell {
  Polygon corners;
  const Sheet* sheet;
  bool rectangle;
  const Inset* inset = nullptr;  // which holds the sheet, if any does
};

/// Nothing, as soon as there are more than `most`. Each cell points into `conductors`.
std::optional<std::vector<Cell>> make_cells(const Conductors& conductors, Fineness fineness,
                                            std::size_t most);

/// The same for the blocks' faces, where no rectangular sheet covers them. They have no sheet.
std::optional<std::vector<Cell>> make_face_cells(const Conductors& conductors, Fineness fineness,
                                                 std::size_t most);

/// Anticlockwise, for the half disc in this box.
Polygon half_disc_outline(const Box& box);

/// The part of the plane round a half disc in which all horizontal sheets have its polar cells.
struct Zone {
  Box box;
  Vec3 centre;
  double radius;
};

std::optional<Zone> find_zone(const Conductors& conductors);

/// `lines` are those along x, which become the rings; `levels` are those along z.
void append_polar_cells(const Conductors& conductors, const Zone& zone, std::size_t sectors,
                        const std::vector<double>& lines, const std::vector<double>& levels,
                        std::vector<Cell>& cells);

}  // namespace pifa_fast::detail::fullwave
