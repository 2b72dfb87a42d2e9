// The loss of the current that spreads from a wire's end in a sheet or in the infinite ground.
#pragma once

#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// For the wires from this patch on, with each other and with the earlier ones.
void add_joint_losses(Mesh& mesh, std::size_t first_patch);

}  // namespace pifa_fast::detail::fullwave
