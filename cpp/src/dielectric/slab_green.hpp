// The Neumann Green's function of an infinite slab.
#pragma once

#include "dielectric/slices.hpp"

namespace pifa_fast::detail::fullwave {

/// Adds its means, for a slab as thick as the box, which holds the slices. A pair with a tilted
/// slice lacks the source and its two nearest images.
void add_slab_potentials(const Box& box, const std::vector<Slice>& slices, PatchPairs& pairs);

/// Adds those three, to the pairs in both orders.
void add_nearest_images(const Mesh& mesh, const DielectricRegion& region,
                        const std::vector<Slice>& slices, PatchPairs& pairs);

}  // namespace pifa_fast::detail::fullwave
