// ∫f·f′ dV over each block, which its field stores and loses.
#pragma once

#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// Computes the rows that the fillings lack.
void add_energies(Mesh& mesh);

/// The filling's energy times `values`, whose rows are its flows.
Matrix energy_times(const Filling& filling, const Matrix& values);

}  // namespace pifa_fast::detail::fullwave
