// The terms of the sheets' faces: their loss, the crowding at their bends, and their coats.
#pragma once

#include "mesh/line_current.hpp"
#include "mesh/metal_planes.hpp"

namespace pifa_fast::detail::fullwave {

void add_sheet_faces(Mesh& mesh, const MetalPlanes& planes, Crowding& crowding);

}  // namespace pifa_fast::detail::fullwave
