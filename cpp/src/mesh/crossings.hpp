// The ways in which current can cross from cell to cell. Each is one unknown.
#pragma once

#include "mesh/cells.hpp"

namespace pifa_fast::detail::fullwave {

/// Current that leaves a cell evenly through its side from corner `side` to the next.
struct Outflow {
  std::size_t cell, side;
  double amperes;
};

using Crossing = std::vector<Outflow>;

/// A basis of the outflows that leave no charge on any line. A cell gains a corner where its
/// side only partly overlaps a neighbour's. Crossings of nearby cells come near each other.
std::vector<Crossing> find_crossings(Cells& cells, bool on_infinite_ground, double rounding);

}  // namespace pifa_fast::detail::fullwave
