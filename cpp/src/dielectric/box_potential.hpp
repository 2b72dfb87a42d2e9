// The potential N inside a box whose faces let nothing through: −∇²N = δ − 1/volume.
#pragma once

#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// [row, patch]: the mean of N over two of the filling's patches, plus one constant.
/// `rows` are some of those patches, in rising order.
Matrix box_potentials(const Mesh& mesh, const Filling& filling,
                      const std::vector<std::size_t>& rows);

}  // namespace pifa_fast::detail::fullwave
