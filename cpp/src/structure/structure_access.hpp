// What the reference and a stored solution need of a structure beyond its public calls.
#pragma once

#include "mesh/mesh.hpp"
#include "pifa_fast/structure.hpp"

namespace pifa_fast::detail {

struct StructureAccess {
  /// The mesh that holds this frequency, with its ports in the order of the drawing's.
  static fullwave::Mesh mesh(const Structure& structure, double frequency);
  /// For each of the drawing's ports, its index among the mesh's.
  static const std::vector<std::size_t>& port_places(const Structure& structure);

  /// Of a structure that is pinned to one mesh.
  static std::shared_ptr<const fullwave::Solver> pinned(const Structure& structure) {
    return structure.pinned_;
  }
  static Structure pinned_to(Structure structure, std::shared_ptr<const fullwave::Solver> solver,
                             double mesh_frequency) {
    structure.pinned_ = std::move(solver), structure.pinned_frequency_ = mesh_frequency;
    return structure;
  }
};

}  // namespace pifa_fast::detail
