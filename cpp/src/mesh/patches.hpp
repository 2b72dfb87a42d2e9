// From cells to the pieces that the solver integrates, and the basis functions on them.
#pragma once

#include "mesh/mesh.hpp"
#include "mesh/plan.hpp"

namespace pifa_fast::detail::fullwave {

/// To an empty mesh: one patch for each cell, the open sides, and the strip ports' drives.
void add_metal(Mesh& mesh, const Conductors& conductors, const MeshPlan& plan);
void add_bare_faces(Mesh& mesh, const std::vector<BareCell>& cells);

}  // namespace pifa_fast::detail::fullwave
