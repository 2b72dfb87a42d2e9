#pragma once

#include "runtime/pack.simd.hpp"

namespace pifa_fast::detail {
namespace {

/// Miller's recurrence (see miller_steps) for g_p = J_p(Xs)/sᵖ. Calls visit(i, g_{2i}, g_{2i+1})
/// for i = pairs − 1 down to 0. Those values lack a common factor, which is returned: it follows
/// from 1 = g₀ + 2Σ s^{2i} g_{2i}.
template <class Visit>
XSIMD_INLINE Pack descend_bessel_orders(const double* steps, std::size_t pairs,
                                        const Pack& s_squared, Visit&& visit) {
  Pack odd = 1.0, even = 0.0, even_sum = 0.0;
  for (std::size_t i = pairs - 1;; --i) {
    even = fms(steps[2 * i + 1], odd, s_squared * even);
    even_sum = fma(even_sum, s_squared, even);
    visit(i, even, odd);
    if (i == 0) return 1.0 / fms(2.0, even_sum, even);
    odd = fms(steps[2 * i], even, s_squared * odd);
  }
}

}  // namespace
}  // namespace pifa_fast::detail
