#pragma once

#include <cmath>

namespace pifa_fast::detail {

inline double sinc(double x) { return x == 0 ? 1 : std::sin(x) / x; }

}  // namespace pifa_fast::detail
