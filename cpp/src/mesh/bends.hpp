// The loss of the current that crowds to the outside of a bend.
#pragma once

#include "mesh/sheet_faces.hpp"

namespace pifa_fast::detail::fullwave {

/// A patch's side at which its sheet ends, and the current turns into a sheet about square to it.
struct Fold {
  std::size_t patch, other;
  Vec3 origin, along, inward;
  Between span;
  double length;                 // of the patch's own sheet, inward
  std::array<double, 2> depths;  // of the other sheet, below the patch and above it
};
std::vector<Fold> folds_of(const Mesh& mesh, const MetalPlanes& planes);

void add_bends(const Mesh& mesh, const MetalPlanes& planes, const std::vector<Exposure>& faces,
               Crowding& crowding);

}  // namespace pifa_fast::detail::fullwave
