// The mirror x → −x takes φ to π − φ. Most grids hold both, so a field with that symmetry is summed
// for half of their columns.
#pragma once

#include <vector>

#include "radiation/angles.hpp"

namespace pifa_fast::detail {

/// Consecutive columns that are summed.
struct Stretch {
  Range columns;
  std::size_t image_end = 0;  // their images lie in reverse just before this, or 0 for none
};

/// Stretches that, with their images, cover every column. One at the mirror is its own image.
std::vector<Stretch> fold_at_mirror(const ResolvedAngles& azimuth);

}  // namespace pifa_fast::detail
