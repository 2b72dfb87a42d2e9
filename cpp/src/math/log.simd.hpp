#pragma once

#include "runtime/pack.simd.hpp"

namespace pifa_fast::detail {
namespace {

/// ln(a/b) for positive normal a and b, to 2e-14, with one division where xsimd::log would take
/// two. A power 2ⁿ brings a/(2ⁿb) within 2^±0.6 of 1, and then ln(a/b) = n ln 2 + 2 atanh z, with
/// z = (a − 2ⁿb)/(a + 2ⁿb).
XSIMD_INLINE Pack log_of_ratio(const Pack& a, const Pack& b) {
  using xsimd::bitwise_cast;
  const auto bits = [](Batch x) { return bitwise_cast<std::uint64_t>(x); };
  // A number's bits, read as a whole number, are nearly linear in its logarithm.
  constexpr std::uint64_t one = 1, bias = 2048;
  Pack scaled, n;
  for (std::size_t i = 0; i < Pack::batches; ++i) {
    const auto biased = (bits(a.part[i]) - bits(b.part[i]) + ((bias << 52) + (one << 51))) >> 52;
    scaled.part[i] = bitwise_cast<double>(bits(b.part[i]) + ((biased - bias) << 52));
    n.part[i] = bitwise_cast<double>(biased | bits(Batch(0x1p52))) - (0x1p52 + bias);
  }
  const Pack z = (a - scaled) / (a + scaled), square = z * z;
  Pack sum(2.0 / 17);
  for (int odd = 15; odd > 0; odd -= 2) sum = fma(sum, square, 2.0 / odd);
  return fma(sum, z, n * 0.6931471805599453);
}

}  // namespace
}  // namespace pifa_fast::detail
