// What a study of many currents asks of a mesh, beyond what its geometry does.
#pragma once

#include "mesh/face.hpp"
#include "pifa_fast/constants.hpp"

namespace pifa_fast::detail::fullwave {

struct MeshHints {
  /// A line in the metal that no cell straddles.
  struct Cut {
    Line line;
    double size = infinity;  // of the cells across it, which grow with their distance
  };
  /// No cell in the box is longer than this.
  struct Grain {
    Box box;
    double size;
  };

  std::vector<Cut> cuts = {};
  std::vector<Grain> grains = {};
  /// Level rectangles of metal on one lattice. Each is one cell, unless a line ends on it.
  std::vector<Box> pixels = {};
};

}  // namespace pifa_fast::detail::fullwave
