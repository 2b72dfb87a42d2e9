// Registers of single precision, for *.simd.cpp files only.
#pragma once

#include "runtime/batch.simd.hpp"

namespace pifa_fast::detail {
namespace {

template <class Real>
using BatchOf = xsimd::batch<Real, PIFA_FAST_ARCH>;
using Floats = BatchOf<float>;
/// At most eight lanes.
using NarrowFloats = xsimd::batch<float, Narrow::arch_type>;

XSIMD_INLINE Floats load(const float* from) { return Floats::load_unaligned(from); }

#if defined(PIFA_FAST_PATH_baseline) && XSIMD_WITH_SSE2
/// With one rounding, as on the other paths. A second one would move S by 1e-7.
XSIMD_INLINE Floats fma(Floats a, Floats b, Floats c) {
  const auto half = [](__m128 x, __m128 y, __m128 z) PIFA_FAST_INLINE_LAMBDA {
    return _mm_cvtpd_ps(_mm_add_pd(_mm_mul_pd(_mm_cvtps_pd(x), _mm_cvtps_pd(y)), _mm_cvtps_pd(z)));
  };
  return _mm_movelh_ps(half(a, b, c),
                       half(_mm_movehl_ps(a, a), _mm_movehl_ps(b, b), _mm_movehl_ps(c, c)));
}
#endif

// `load_fours` repeats four floats through a register. xsimd would convert lanes one by one.
#ifdef PIFA_FAST_PATH_baseline
XSIMD_INLINE Floats load_fours(const float* from) { return load(from); }
template <class Doubles = Narrow>
XSIMD_INLINE Doubles load_widened(const float* from) {
  return Doubles(from[0], from[1]);
}
XSIMD_INLINE void store_rounded(float* to, Narrow values) { values.store_unaligned(to); }
#else
XSIMD_INLINE Floats load_fours(const float* from) {
#ifdef PIFA_FAST_PATH_avx512
  return _mm512_maskz_broadcast_f32x4(0xffff, _mm_loadu_ps(from));
#else
  return _mm256_broadcast_ps(reinterpret_cast<const __m128*>(from));
#endif
}
template <class Doubles = Narrow>
XSIMD_INLINE Doubles load_widened(const float* from) {
  if constexpr (Doubles::size == 8) {
    return _mm512_maskz_cvtps_pd(0xff, _mm256_loadu_ps(from));
  } else {
    return _mm256_cvtps_pd(_mm_loadu_ps(from));
  }
}
XSIMD_INLINE void store_rounded(float* to, Narrow values) {
  _mm_storeu_ps(to, _mm256_cvtpd_ps(values));
}
#endif

}  // namespace
}  // namespace pifa_fast::detail
