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

XSIMD_INLINE Pack load_angles(const double* angles) {
  Pack x = load_pack(angles);
  if (double copy[Pack::size]; has_large_angle(x)) {
    x = load_pack(without_large_angles(angles, copy));
  }
  return x;
}

/// With x = nπ + r and |r| ≤ π/2: sin x = (−1)ⁿ(r + r³S(r²)), cos x = (−1)ⁿ(1 + r²C(r²)), where S
/// and C are Chebyshev fits. The error is 5e-16 absolute, not relative, which is all that a
/// direction needs and spares the octant logic of xsimd::sincos.
class SinCosSteps {
 public:
  static constexpr int steps = 6;

  XSIMD_INLINE explicit SinCosSteps(const Pack& x) {
    // Adding 1.5·2⁵² rounds to a whole number, and leaves its parity in the lowest bit.
    constexpr double rounder = 0x1.8p52;
    const Pack shifted = fma(x, 0.3183098861837907, rounder), n = shifted - rounder;
    sign_ = each(
        [](Batch b) {
          return xsimd::bitwise_cast<double>(xsimd::bitwise_cast<std::uint64_t>(b) << 63);
        },
        shifted);
#ifdef PIFA_FAST_PATH_baseline  // whose products may be rounded before they are added
    r_ = fnma(n, 0x1.3198a2e037073p-68, fnma(n, 0x1.0b4611a6p-33, fnma(n, 0x1.921fb544p+1, x)));
#else
    r_ = fnma(n, 0x1.1a62633145c07p-53, fnma(n, 0x1.921fb54442d18p+1, x));
#endif
    square_ = r_ * r_;
    s_ = sine[0];
    c_ = fma(cosine[0], square_, cosine[1]);
  }

  XSIMD_INLINE void step(int i) {
    s_ = fma(s_, square_, sine[i + 1]);
    c_ = fma(c_, square_, cosine[i + 2]);
  }

  XSIMD_INLINE SinCos result() const {
    return {fma(s_, square_ * r_, r_) ^ sign_, fma(c_, square_, 1.0) ^ sign_};
  }

 private:
  static constexpr double sine[] = {-7.363926664659285e-13,  1.6047233878671089e-10,
                                    -2.505184898334887e-08,  2.755731602946918e-06,
                                    -0.00019841269819619788, 0.008333333333260551,
                                    -0.1666666666666577};
  static constexpr double cosine[] = {4.627646089543635e-14,  -1.1464687487845909e-11,
                                      2.0876630792310255e-09, -2.755731776616188e-07,
                                      2.4801587292437113e-05, -0.0013888888888860676,
                                      0.04166666666666634,    -0.5};

  Pack sign_, r_, square_, s_, c_;
};

XSIMD_INLINE SinCos sincos(const double* angles) {
  SinCosSteps wave(load_angles(angles));
  for (int i = 0; i < SinCosSteps::steps; ++i) wave.step(i);
  return wave.result();
}

struct Direction {
  SinCos polar, azimuth;
};

/// Two packs side by side, which keeps the processor busier than one after the other.
XSIMD_INLINE Direction sincos(const double* theta, const double* phi) {
  Pack first = load_angles(theta), second = load_angles(phi);
  SinCosSteps polar(first), azimuth(second);
  for (int i = 0; i < SinCosSteps::steps; ++i) {
    polar.step(i);
    azimuth.step(i);
  }
  return {polar.result(), azimuth.result()};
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
