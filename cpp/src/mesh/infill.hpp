// The cells between a layer's tiles: Delaunay triangles on its sketch, joined in pairs.
#pragma once

#include "mesh/sizing.hpp"
#include "mesh/sketch.hpp"

namespace pifa_fast::detail::fullwave {

/// `gaps` are the tiles that had no room. Their corners are used where they fit.
void append_infill(Sketch sketch, const Plane& plane, const std::vector<Box>& gaps,
                   const Sizing& sizing, std::vector<FlatCell>& cells);

}  // namespace pifa_fast::detail::fullwave
