#pragma once

#include <functional>

#include "board/mounted_pifa.hpp"

namespace pifa_fast::detail::fullwave {

/// out[i, j] is the impedance of a probe at (x_i, y_j): NaN where it has no room, and 0 where it
/// touches the short or a pin. A large map is solved at some of its points, and fitted between
/// them.
void sample_map(const MountedPifa& pifa, const Values& x, const Values& y, double radius,
                const std::function<Complex(const Wire&)>& impedance, Complex* out);

}  // namespace pifa_fast::detail::fullwave
