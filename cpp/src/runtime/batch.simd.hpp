// For *.simd.cpp files only. The linker keeps one copy of each inline function, and it could be
// one compiled for an instruction set that the processor lacks. So these files use no standard
// containers or algorithms, and their helpers stand in an unnamed namespace.
#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/dispatch.hpp"
#include "runtime/private_xsimd.hpp"

#ifdef __GNUC__
#define PIFA_FAST_INLINE_LAMBDA __attribute__((always_inline))
#define PIFA_FAST_COLD __attribute__((cold, noinline))
#else
#define PIFA_FAST_INLINE_LAMBDA
#define PIFA_FAST_COLD
#endif

namespace pifa_fast::detail {
namespace {

using CompiledPath = Path<Simd::PIFA_FAST_PATH>;
using Batch = xsimd::batch<double, PIFA_FAST_ARCH>;
constexpr std::size_t lanes = Batch::size;
constexpr std::size_t registers = lanes == 8 ? 32 : 16;  // that a kernel may count on

using xsimd::fma;   // a·b + c
using xsimd::fms;   // a·b − c
using xsimd::fnma;  // c − a·b

inline Batch load(const double* from) { return Batch::load_unaligned(from); }

/// For data that comes in fours: a register of at most four lanes.
#ifdef PIFA_FAST_PATH_avx512
using Narrow = xsimd::batch<double, xsimd::fma3<xsimd::avx2>>;
#else
using Narrow = Batch;
#endif
XSIMD_INLINE Narrow load_narrow(const double* from) { return Narrow::load_unaligned(from); }

/// Reads at most `count` values, and pads with zeros.
inline Batch load(const double* from, std::size_t count) {
  if (count >= lanes) return load(from);
  double padded[lanes] = {};
  for (std::size_t i = 0; i < count; ++i) padded[i] = from[i];
  return load(padded);
}

/// Writes at most `count` values.
inline void store(double* to, Batch values, std::size_t count = lanes) {
  if (count >= lanes) return values.store_unaligned(to);
  double all[lanes];
  values.store_unaligned(all);
  for (std::size_t i = 0; i < count; ++i) to[i] = all[i];
}

/// Complex values as re, im, re, im, ...
struct Zipped {
  Batch low, high;
};

inline Zipped zip(Batch re, Batch im) {
#ifdef PIFA_FAST_PATH_avx512
  // One shuffle each, where xsimd's zip takes eight.
  const auto half = [&](long long i) {
    return Batch(_mm512_permutex2var_pd(
        re, _mm512_setr_epi64(i, i + 8, i + 1, i + 9, i + 2, i + 10, i + 3, i + 11), im));
  };
  return {half(0), half(4)};
#else
  return {xsimd::zip_lo(re, im), xsimd::zip_hi(re, im)};
#endif
}

inline void store_complex(double* to, Batch re, Batch im) {
  const Zipped values = zip(re, im);
  store(to, values.low);
  store(to + lanes, values.high);
}

/// Lane i of the result is lane (i & keep) ^ flip.
template <std::uint64_t keep, std::uint64_t flip>
struct LaneChoice {
  static constexpr std::uint64_t get(std::size_t i, std::size_t) { return (i & keep) ^ flip; }
};

template <std::uint64_t keep, std::uint64_t flip>
inline Batch choose(Batch from) {
  return xsimd::swizzle(
      from, xsimd::make_batch_constant<std::uint64_t, LaneChoice<keep, flip>, PIFA_FAST_ARCH>());
}

/// Of complex values as re, im, re, im, ...
inline Batch complex_product(Batch a, Batch b) {
  constexpr double signs[] = {-1, 1, -1, 1, -1, 1, -1, 1};
  return fma(a, choose<6, 0>(b), choose<7, 1>(a) * load(signs) * choose<6, 1>(b));
}

inline Batch complex_reversed(Batch values) { return choose<7, lanes - 2>(values); }

/// Starts fetching the cache line `doubles` past `from`. That may lie beyond the array. Unless it
/// is inlined at once, GCC sees a function with no effect and drops the call.
XSIMD_INLINE void prefetch([[maybe_unused]] const double* from,
                           [[maybe_unused]] std::size_t doubles) {
#ifdef __GNUC__
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(from) +
                                                   doubles * sizeof(double)));
#endif
}

}  // namespace
}  // namespace pifa_fast::detail
