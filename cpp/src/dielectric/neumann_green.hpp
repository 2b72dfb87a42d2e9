// The Neumann Green's function N of a block, with ∂N/∂n = 0 on its faces: −∇²N = δ − 1/volume.
#pragma once

#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// [row, patch]: the mean of N over two of the region's patches, plus a constant for each of the
/// two. `rows` are some of those patches, in rising order. The region keeps what later rows need.
Matrix neumann_potentials(const Mesh& mesh, DielectricRegion& region,
                          const std::vector<std::size_t>& rows);

}  // namespace pifa_fast::detail::fullwave
