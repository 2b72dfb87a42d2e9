#include "pifa_fast/resonance.hpp"

#include <cmath>

#include "runtime/errors.hpp"

namespace pifa_fast {

double Resonance::bandwidth(double vswr) const {
  detail::require(vswr >= 1 && std::isfinite(vswr), "vswr", "at least 1 and finite", vswr);
  return (vswr - 1) / (q * std::sqrt(vswr));
}

QLimits q_limits(double ka) {
  detail::require_positive("ka", ka);
  const double inverse = 1 / ka, cube = inverse * inverse * inverse;
  return {cube + inverse, cube / 2 + inverse};
}

}  // namespace pifa_fast
