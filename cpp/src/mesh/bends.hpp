// The loss of the current that crowds to the outside of a bend.
#pragma once

#include "mesh/sheet_faces.hpp"

namespace pifa_fast::detail::fullwave {

void add_bends(const Mesh& mesh, const MetalPlanes& planes, const std::vector<Exposure>& faces,
               Crowding& crowding);

}  // namespace pifa_fast::detail::fullwave
