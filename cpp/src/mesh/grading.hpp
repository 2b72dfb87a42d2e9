// How fine the cells at an edge are: a share of the distance to the next feature.
#pragma once

#include "mesh/edges.hpp"
#include "mesh/stitching.hpp"

namespace pifa_fast::detail::fullwave {

void grade_edges(const Conductors& conductors, const Stitching& stitching, Fineness fineness,
                 std::vector<Edge>& edges);

/// The local size on the blocks' bare faces, at a point of an edge with this size on the metal.
double size_on_faces(const Edge& edge, Vec3 point, double on_metal, const Conductors& conductors);

}  // namespace pifa_fast::detail::fullwave
