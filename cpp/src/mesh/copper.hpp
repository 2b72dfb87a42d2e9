// What the cells do not resolve: the field at an edge, a foil's thickness, thin coats, and the
// metal's loss. All of it is read from the mesh. See "Copper" in docs/full-wave.md.
#pragma once

#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// For a mesh that has its regions' blocks, its coats and its sheets' patches, but no wires yet.
void add_copper(Mesh& mesh);

/// For each function, whether it is a dielectric's, whose charge is bound.
std::vector<bool> bound_functions(const Mesh& mesh);

/// Turns the patches' reliefs into the charge terms of the metal's functions from `first` on.
void add_charge_terms(Mesh& mesh, std::size_t first);

}  // namespace pifa_fast::detail::fullwave
