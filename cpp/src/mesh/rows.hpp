// Rows of thin cells along the edges that tiles cannot follow, and their imprints on what faces
// those edges.
#pragma once

#include "mesh/sizing.hpp"
#include "mesh/sketch.hpp"
#include "mesh/tiles.hpp"

namespace pifa_fast::detail::fullwave {

/// A chord of an edge, and how its rows lie.
struct Guide {
  struct End {
    Vec3 place;
    Vec3 inward;  // a row at the depth d ends at place + d·inward
    double size;  // the local one across the edge
    double room;  // the deepest that a row may lie
  };

  End ends[2];
  const Edge* edge;
};

/// For one kind of surface.
class RowPlanner {
 public:
  RowPlanner(const Conductors& conductors, const Sizing& sizing, Surface surface)
      : conductors_(conductors), sizing_(sizing), surface_(surface) {}

  std::vector<KeepOut> keep_outs(const Layer& layer, const std::vector<Edge>& edges) const;

  /// Along the layer's own edges.
  std::vector<Guide> lay_rows(const Plane& plane, Sketch& sketch) const;
  /// Those of other layers, as far as this one can tell them apart.
  void imprint(const std::vector<Guide>& guides, const Layer& layer, Sketch& sketch) const;

 private:
  /// How many rows it takes until the cells are no longer thin.
  double row_count(Vec3 place, double size) const;
  /// Of the cells that an edge asks for in a plane, or infinity if it needs no imprint there.
  double imprinted_size(const Edge& edge, Vec3 place, const Plane& plane) const;

  const Conductors& conductors_;
  const Sizing& sizing_;
  Surface surface_;
};

}  // namespace pifa_fast::detail::fullwave
