// The mean of ln ρ over two projections. In a thin layer it nearly cancels between the two faces,
// so it is found to 1e-7.
#pragma once

#include "dielectric/projection.hpp"

namespace pifa_fast::detail::fullwave {

double log_mean(const Projection& a, const Projection& b);

}  // namespace pifa_fast::detail::fullwave
