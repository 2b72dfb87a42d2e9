// |z + z0|² − |z − z0|² = 4R·z0, so no formula here takes 1 − |Γ|, which would cancel.
#include "pifa_fast/matching.hpp"

#include <cmath>

#include "runtime/errors.hpp"

namespace pifa_fast {
namespace {

bool is_open(Complex z) { return std::isinf(z.real()) || std::isinf(z.imag()); }

/// (1 − |Γ|²)/|Γ|²: the power accepted over the power reflected.
double accepted_over_reflected(Complex z, double z0) {
  detail::require_positive("z0", z0);
  if (is_open(z)) return 0;
  const double distance = std::abs(z - z0);
  return 4 * (z.real() / distance) * (z0 / distance) + 0.0;  // the sum turns −0 into 0
}

double decibels_above_one(double excess) { return 10 / std::log(10.0) * std::log1p(excess); }

}  // namespace

Complex reflection_coefficient(Complex z, double z0) {
  detail::require_positive("z0", z0);
  return is_open(z) ? 1 : (z - z0) / (z + z0);
}

double return_loss_db(Complex z, double z0) {
  return decibels_above_one(accepted_over_reflected(z, z0));
}

double vswr(Complex z, double z0) {
  detail::require_positive("z0", z0);
  if (is_open(z)) return infinity;
  const double sum = std::abs(z + z0) + std::abs(z - z0);
  return sum / std::abs(z.real()) * (sum / z0) / 4;
}

double mismatch_loss_db(Complex z, double z0) {
  const double ratio = accepted_over_reflected(z, z0);
  return ratio < 0 ? NAN : decibels_above_one(1 / ratio);
}

}  // namespace pifa_fast
