// What the reference needs of a structure beyond its public calls.
#pragma once

#include "mesh/mesh.hpp"
#include "pifa_fast/structure.hpp"

namespace pifa_fast::detail {

struct StructureAccess {
  /// The mesh that holds this frequency, with its ports in the order of the drawing's.
  static fullwave::Mesh mesh(const Structure& structure, double frequency);
};

}  // namespace pifa_fast::detail
