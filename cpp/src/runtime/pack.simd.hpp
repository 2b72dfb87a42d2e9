// Several SIMD registers that go through each step together. A kernel here is a long chain of
// dependent operations, and the processor needs a few such chains side by side to stay busy.
#pragma once

#include "runtime/batch.simd.hpp"

namespace pifa_fast::detail {
namespace {

struct Pack {
  static constexpr std::size_t batches = registers >= 32 ? 3 : 2;  // more would not fit
  static constexpr std::size_t size = batches * lanes;
  Batch part[batches];

  Pack() = default;
  XSIMD_INLINE Pack(double value) {
    for (Batch& batch : part) batch = value;
  }
};

static_assert(pack_multiple % Pack::size == 0);

template <class Operation, class... Packs>
XSIMD_INLINE Pack each(Operation&& operation, const Packs&... packs) {
  Pack result;
  for (std::size_t i = 0; i < Pack::batches; ++i) result.part[i] = operation(packs.part[i]...);
  return result;
}

#define PIFA_FAST_OPERATOR(op)                                  \
  XSIMD_INLINE Pack operator op(const Pack& a, const Pack& b) { \
    return each([](Batch x, Batch y) { return x op y; }, a, b); \
  }
PIFA_FAST_OPERATOR(+)
PIFA_FAST_OPERATOR(-)
PIFA_FAST_OPERATOR(*)
PIFA_FAST_OPERATOR(/)
PIFA_FAST_OPERATOR(^)
#undef PIFA_FAST_OPERATOR

#define PIFA_FAST_FUSED(name)                                                             \
  XSIMD_INLINE Pack name(const Pack& a, const Pack& b, const Pack& c) {                   \
    return each([](Batch x, Batch y, Batch z) { return xsimd::name(x, y, z); }, a, b, c); \
  }
PIFA_FAST_FUSED(fma)
PIFA_FAST_FUSED(fms)
PIFA_FAST_FUSED(fnma)
#undef PIFA_FAST_FUSED

struct ComplexPack {
  Pack re, im;
};

XSIMD_INLINE ComplexPack operator*(const ComplexPack& a, const ComplexPack& b) {
  return {fms(a.re, b.re, a.im * b.im), fma(a.re, b.im, a.im * b.re)};
}

XSIMD_INLINE Pack load_pack(const double* from) {
  Pack pack;
  for (std::size_t i = 0; i < Pack::batches; ++i) pack.part[i] = load(from + i * lanes);
  return pack;
}

XSIMD_INLINE void store(double* to, const Pack& pack) {
  for (std::size_t i = 0; i < Pack::batches; ++i) store(to + i * lanes, pack.part[i]);
}

XSIMD_INLINE void store_complex(double* to, const ComplexPack& values) {
  for (std::size_t i = 0; i < Pack::batches; ++i) {
    store_complex(to + 2 * i * lanes, values.re.part[i], values.im.part[i]);
  }
}

/// Starts fetching the `count` doubles that begin `ahead` doubles past `from`.
XSIMD_INLINE void prefetch(const double* from, std::size_t ahead, std::size_t count) {
  for (std::size_t offset = 0; offset < count; offset += 8) prefetch(from, ahead + offset);
}

}  // namespace
}  // namespace pifa_fast::detail
