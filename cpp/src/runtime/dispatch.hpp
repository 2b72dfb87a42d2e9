// Run-time choice of instruction set. A kernel is a template on its Path, defined in a *.simd.cpp
// file that CMake compiles once for each path.
#pragma once

#include <cstddef>

namespace pifa_fast::detail {

/// A count that is a multiple of this fills whole packs of registers on every path.
inline constexpr std::size_t pack_multiple = 24;

enum class Simd { baseline, avx2, avx512 };

template <Simd chosen>
struct Path {
  static constexpr Simd simd = chosen;
};

Simd active_simd();

/// Calls kernel(Path<active>{}).
template <class Kernel>
auto dispatch(Kernel&& kernel) {
#ifdef PIFA_FAST_X86_PATHS
  const Simd simd = active_simd();
  if (simd == Simd::avx512) return kernel(Path<Simd::avx512>{});
  if (simd == Simd::avx2) return kernel(Path<Simd::avx2>{});
#endif
  return kernel(Path<Simd::baseline>{});
}

}  // namespace pifa_fast::detail
