#pragma once

#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// Corrects the inductance of a piece of wire that stands closer to a wall than its cells are wide.
void add_wall_images(Mesh& mesh, const Piece& wire);

}  // namespace pifa_fast::detail::fullwave
