// Divides the borders of what the tiles leave of a layer into chords, one for each cell.
#pragma once

#include "mesh/sizing.hpp"
#include "mesh/sketch.hpp"

namespace pifa_fast::detail::fullwave {

/// The corners of the cells so far, in all layers, to which later ones fit theirs.
struct Stations {
  PointSet on_contacts;
  BoxTree tree;
  std::vector<Line> on_rims;  // each place, and a step along its rim

  void add_on_rim(Vec3 place, Vec3 along) {
    tree.add({place, place});
    on_rims.push_back({place, place + along});
  }
};

Sketch sketch_borders(const Layer& layer, const std::vector<Box>& gaps, const Sizing& sizing,
                      double rounding, Stations& stations);

}  // namespace pifa_fast::detail::fullwave
