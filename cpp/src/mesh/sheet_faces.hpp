// The terms of the sheets' faces: their loss, and the part of a gap that foils and coats fill.
#pragma once

#include "mesh/line_current.hpp"
#include "mesh/metal_planes.hpp"
#include "section/edge_section.hpp"

namespace pifa_fast::detail::fullwave {

/// What a patch owes to the metal that it faces.
struct Exposure {
  std::array<double, 2> shares = {};  // as `one_sidedness` takes them
  double one_sided = 0;
  double ground_share =
      0;  // the infinite ground's loss, over that of the patch's current on one face
  Narrowing narrowing = {};
  double sheet_width = 0;
};

std::vector<Exposure> sheet_faces(const Mesh& mesh, const MetalPlanes& planes);
void add_faces(Mesh& mesh, const std::vector<Exposure>& faces);

}  // namespace pifa_fast::detail::fullwave
