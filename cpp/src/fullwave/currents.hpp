// What follows from the current of every basis function.
#pragma once

#include "mesh/mesh.hpp"
#include "pifa_fast/parts.hpp"
#include "radiation/current_cloud.hpp"

namespace pifa_fast::detail::fullwave {

/// Of the metal.
std::vector<CellCurrent> cell_currents(const Mesh& mesh, const ComplexVector& amperes);

CurrentCloud current_cloud(const Mesh& mesh, const ComplexVector& amperes, double k);

Losses lost_power(const Mesh& mesh, const ComplexVector& amperes, double k);

}  // namespace pifa_fast::detail::fullwave
