#pragma once

#include "runtime/pack.simd.hpp"

namespace pifa_fast::detail {
namespace {

/// Miller's recurrence (see miller_steps) for g_p = J_p(Xs)/sᵖ, a pair of orders at a time.
struct BesselDescent {
  Pack even, odd, even_sum;  // g_{2i} and g_{2i+1}, less a common factor

  /// Starts at the highest pair, i.
  XSIMD_INLINE BesselDescent(const double* steps, std::size_t i)
      : even(steps[2 * i + 1]), odd(1.0), even_sum(even) {}

  /// Goes down by one pair, to i.
  XSIMD_INLINE void descend(const double* steps, std::size_t i, const Pack& s_squared) {
    odd = fms(steps[2 * i + 2], even, s_squared * odd);
    even = fms(steps[2 * i + 1], odd, s_squared * even);
    even_sum = fma(even_sum, s_squared, even);
  }

  /// At pair 0, the common factor follows from 1 = g₀ + 2Σ s^{2i} g_{2i}.
  XSIMD_INLINE Pack factor() const { return 1.0 / fms(2.0, even_sum, even); }
};

}  // namespace
}  // namespace pifa_fast::detail
