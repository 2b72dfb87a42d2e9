#pragma once

#include <cmath>

#include "runtime/pack.simd.hpp"

namespace pifa_fast::detail {
namespace {

struct SinCos {
  Pack sin;
  Pack cos;
};

constexpr double largest_fast_angle = 1e6;  // n·π's leading parts are exact below this

XSIMD_INLINE bool has_large_angle(const Pack& x) {
  auto large = xsimd::abs(x.part[0]) > largest_fast_angle;
  for (std::size_t i = 1; i < Pack::batches; ++i) {
    large = large | (xsimd::abs(x.part[i]) > largest_fast_angle);
  }
  return xsimd::any(large);
}

/// Copies a pack of angles, with each large one replaced by its equal in [−π, π].
PIFA_FAST_COLD const double* without_large_angles(const double* angles, double* copy) {
  for (std::size_t i = 0; i < Pack::size; ++i) {
    const double x = angles[i];
    const bool large = x > largest_fast_angle || x < -largest_fast_angle;
    copy[i] = large ? std::atan2(std::sin(x), std::cos(x)) : x;
  }
  return copy;
}

/// With x = nπ + r and |r| ≤ π/2: sin x = (−1)ⁿ(r + r³S(r²)), cos x = (−1)ⁿ(1 + r²C(r²)), where S
/// and C are Chebyshev fits. The error is 5e-16 absolute, not relative, which is all that a
/// direction needs and spares the octant logic of xsimd::sincos.
XSIMD_INLINE SinCos sincos(const double* angles) {
  constexpr double sine[] = {-7.363926664659285e-13,  1.6047233878671089e-10,
                             -2.505184898334887e-08,  2.755731602946918e-06,
                             -0.00019841269819619788, 0.008333333333260551,
                             -0.1666666666666577};
  constexpr double cosine[] = {4.627646089543635e-14,  -1.1464687487845909e-11,
                               2.0876630792310255e-09, -2.755731776616188e-07,
                               2.4801587292437113e-05, -0.0013888888888860676,
                               0.04166666666666634,    -0.5};
  Pack x = load_pack(angles);
  if (double copy[Pack::size]; has_large_angle(x))
    x = load_pack(without_large_angles(angles, copy));

  // Adding 1.5·2⁵² rounds to a whole number, and leaves its parity in the lowest bit.
  constexpr double rounder = 0x1.8p52;
  const Pack shifted = fma(x, 0.3183098861837907, rounder), n = shifted - rounder;
  const Pack sign = each(
      [](Batch b) {
        return xsimd::bitwise_cast<double>(xsimd::bitwise_cast<std::uint64_t>(b) << 63);
      },
      shifted);
#ifdef PIFA_FAST_PATH_baseline  // whose products may be rounded before they are added
  const Pack r =
      fnma(n, 0x1.3198a2e037073p-68, fnma(n, 0x1.0b4611a6p-33, fnma(n, 0x1.921fb544p+1, x)));
#else
  const Pack r = fnma(n, 0x1.1a62633145c07p-53, fnma(n, 0x1.921fb54442d18p+1, x));
#endif

  const Pack square = r * r;
  Pack s = sine[0], c = fma(cosine[0], square, cosine[1]);
  for (int i = 1; i < 7; ++i) {
    s = fma(s, square, sine[i]);
    c = fma(c, square, cosine[i + 1]);
  }
  return {fma(s, square * r, r) ^ sign, fma(c, square, 1.0) ^ sign};
}

/// e^{j·angle}
XSIMD_INLINE ComplexPack phasor(const Pack& angle) {
  double angles[Pack::size];
  store(angles, angle);
  const SinCos wave = sincos(angles);
  return {wave.cos, wave.sin};
}

}  // namespace
}  // namespace pifa_fast::detail
