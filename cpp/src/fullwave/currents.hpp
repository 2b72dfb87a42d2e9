// What follows from the current of every basis function.
#pragma once

#include "mesh/mesh.hpp"
#include "pifa_fast/parts.hpp"
#include "radiation/radiating_currents.hpp"

namespace pifa_fast::detail::fullwave {

/// Of the metal.
std::vector<CellCurrent> cell_currents(const Mesh& mesh, const ComplexVector& amperes);

RadiatingCurrents radiating_currents(const Mesh& mesh, const ComplexVector& amperes, double k);

}  // namespace pifa_fast::detail::fullwave
