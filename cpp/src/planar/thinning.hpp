#pragma once

#include "math/box_tree.hpp"
#include "planar/outline.hpp"

namespace pifa_fast::detail {

/// Appends the vertices at which a ring does not run on as an arc does.
void add_sharp_corners(const Outline& outline, PointSet& corners);

/// Takes vertices out of dense arcs, which move by about `tolerance` and keep their area. A side
/// on which a pinned point lies stays. Outlines that share an arc still do afterwards.
void thin_arcs(Outline& outline, const PointSet& pinned, double tolerance);

}  // namespace pifa_fast::detail
