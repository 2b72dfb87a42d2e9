// The Neumann Green's function of a box, between patches along its axes.
#pragma once

#include "dielectric/slices.hpp"

namespace pifa_fast::detail::fullwave {

/// Whether the block fills its box, and each of its patches fills its own.
bool is_all_boxes(const Mesh& mesh, const DielectricRegion& region);
void add_box_potentials(const Mesh& mesh, const DielectricRegion& region, PatchPairs& pairs);

}  // namespace pifa_fast::detail::fullwave
