#pragma once

#include <cmath>

#include "runtime/batch.simd.hpp"

namespace pifa_fast::detail {
namespace {

struct SinCos {
  Batch sin;
  Batch cos;
};

constexpr double largest_fast_angle = 1e6;  // n·π's leading parts are exact below this

SinCos with_large_angles_mended(Batch angle, SinCos fast) {
  double x[lanes], sin[lanes], cos[lanes];
  store(x, angle);
  store(sin, fast.sin);
  store(cos, fast.cos);
  for (std::size_t i = 0; i < lanes; ++i) {
    if (x[i] > largest_fast_angle || x[i] < -largest_fast_angle) {
      sin[i] = std::sin(x[i]);
      cos[i] = std::cos(x[i]);
    }
  }
  return {load(sin), load(cos)};
}

/// With x = nπ + r and |r| ≤ π/2: sin x = (−1)ⁿ(r + r³S(r²)), cos x = (−1)ⁿ(1 + r²C(r²)), where S
/// and C are Chebyshev fits. The error is 3e-16 absolute, not relative, which is all that a
/// direction needs and spares the octant logic of xsimd::sincos.
XSIMD_INLINE SinCos sincos(Batch x) {
  constexpr double sine[] = {2.731428986122616e-15,  -7.643969031052769e-13,
                             1.6058977272815506e-10, -2.5052107616384595e-08,
                             2.755731921915843e-06,  -0.00019841269841254955,
                             0.008333333333333316,   -0.16666666666666666};
  constexpr double cosine[] = {4.627646089543635e-14,  -1.1464687487845909e-11,
                               2.0876630792310255e-09, -2.755731776616188e-07,
                               2.4801587292437113e-05, -0.0013888888888860676,
                               0.04166666666666634,    -0.5};
  // Adding 1.5·2⁵² rounds to a whole number, and leaves its parity in the lowest bit.
  const Batch rounder(0x1.8p52);
  const Batch shifted = fma(x, Batch(0.3183098861837907), rounder);
  const Batch n = shifted - rounder;
  const Batch sign = xsimd::bitwise_cast<double>(xsimd::bitwise_cast<std::uint64_t>(shifted) << 63);
  Batch r = fnma(n, Batch(0x1.921fb544p+1), x);
  r = fnma(n, Batch(0x1.0b4611a6p-33), r);
  r = fnma(n, Batch(0x1.3198a2e037073p-68), r);

  const Batch square = r * r;
  Batch s(sine[0]), c(cosine[0]);
  for (int i = 1; i < 8; ++i) {
    s = fma(s, square, Batch(sine[i]));
    c = fma(c, square, Batch(cosine[i]));
  }
  const SinCos result{fma(s, square * r, r) ^ sign, fma(c, square, Batch(1.0)) ^ sign};
  if (xsimd::any(xsimd::abs(x) > largest_fast_angle)) return with_large_angles_mended(x, result);
  return result;
}

}  // namespace
}  // namespace pifa_fast::detail
