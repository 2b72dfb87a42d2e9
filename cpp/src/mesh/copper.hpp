// What the cells do not resolve: the field at an edge, a foil's thickness, and the metal's loss.
#pragma once

#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// For a mesh that has its regions' blocks and its sheets' patches, but no wires yet.
void add_copper(Mesh& mesh);

}  // namespace pifa_fast::detail::fullwave
