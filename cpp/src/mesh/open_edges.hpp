// The terms of the open edges: of the field's singularity, of a foil's thickness and its coat, and
// of the current's crowding.
#pragma once

#include "mesh/line_current.hpp"
#include "mesh/metal_planes.hpp"

namespace pifa_fast::detail::fullwave {

void add_open_edges(Mesh& mesh, const MetalPlanes& planes, Crowding& crowding);

}  // namespace pifa_fast::detail::fullwave
