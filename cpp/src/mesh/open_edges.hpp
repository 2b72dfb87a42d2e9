// The terms of the open edges: of the field's singularity, of a foil's thickness and its coat, and
// of the current's crowding.
#pragma once

#include "mesh/sheet_faces.hpp"

namespace pifa_fast::detail::fullwave {

void add_open_edges(Mesh& mesh, const MetalPlanes& planes, const std::vector<Exposure>& faces,
                    Crowding& crowding);

}  // namespace pifa_fast::detail::fullwave
