// The basis functions of the polarisation current.
#pragma once

#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// How many voxels a block gets along each axis.
Vec3 voxel_counts(const Dielectric& block, Fineness fineness);

/// Gives each filling its voxels and eddies, and a flow for each of its patches but one.
void add_flows(Mesh& mesh);

/// For patches that were appended afterwards, from `first_patch` on.
void add_later_flows(Mesh& mesh, std::size_t first_patch);

}  // namespace pifa_fast::detail::fullwave
