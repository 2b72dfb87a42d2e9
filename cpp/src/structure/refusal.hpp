// What to tell a user whose mesh is too large.
#pragma once

#include "mesh/plan.hpp"

namespace pifa_fast::detail::fullwave {

/// Nothing, if even one frequency would not fit in memory.
std::optional<MeshPlan> plan_that_fits(const Conductors& conductors, Fineness fineness);

/// Throws std::invalid_argument with the mesh's size, its costliest parts, and the changes that are
/// found to fit. `asked` is the user's frequency, and `lower` those of the coarser meshes, rising.
[[noreturn]] void reject_large_mesh(const Conductors& conductors, Fineness fineness, double asked,
                                    const std::vector<double>& lower);

}  // namespace pifa_fast::detail::fullwave
