// The current that crowds to the corners of a rectangular bar.
#pragma once

#include <vector>

namespace pifa_fast::detail {

/// What ∫J² in the two cells at each corner must gain, as a share of it, for the bar to have its
/// true loss. The cells' depths run from the corner to the middle of each face.
double corner_crowding(const std::vector<double>& across, const std::vector<double>& down);

}  // namespace pifa_fast::detail
