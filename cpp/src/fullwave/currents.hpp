// What follows from the current of every basis function.
#pragma once

#include "mesh/mesh.hpp"
#include "pifa_fast/parts.hpp"
#include "radiation/current_moments.hpp"
#include "radiation/radiating_currents.hpp"

namespace pifa_fast::detail::fullwave {

/// Of the metal.
std::vector<CellCurrent> cell_currents(const Mesh& mesh, const ComplexVector& amperes);

RadiatingCurrents radiating_currents(const Mesh& mesh, const ComplexVector& amperes, double k);
/// The same for any currents, in the user's axes.
CurrentShares current_shares(const Mesh& mesh);

/// Of the box round all its currents, and their images.
double current_diameter(const Mesh& mesh);

}  // namespace pifa_fast::detail::fullwave
