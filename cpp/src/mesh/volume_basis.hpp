// The basis functions of the polarisation current.
#pragma once

#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// Along each of the block's axes.
Vec3 voxel_counts(const Dielectric& block, Fineness fineness);

/// How many solenoidal loops a block gets. It is quick for a block of any size.
double loop_count(const Dielectric& block, Fineness fineness);

/// Gives each region its voxels and loops, and a volume function for each of its patches but one.
void add_volume_basis(Mesh& mesh);

/// For patches that were appended afterwards, from `first_patch` on.
void extend_volume_basis(Mesh& mesh, std::size_t first_patch);

}  // namespace pifa_fast::detail::fullwave
