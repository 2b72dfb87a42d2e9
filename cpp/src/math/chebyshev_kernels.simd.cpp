#include "math/chebyshev_kernels.hpp"

#include "runtime/pack.simd.hpp"

namespace pifa_fast::detail {
namespace {

constexpr std::size_t largest_group = registers >= 32 ? 6 : 4;  // whose sums fit the registers

/// The first `size` series, which share one recurrence.
template <std::size_t group = largest_group>
void sum_group(const ChebyshevSums job, std::size_t size) {
  if constexpr (group > 1) {
    if (size < group) return sum_group<group - 1>(job, size);
  }
  for (std::size_t i = 0; i < job.count; i += Pack::size) {
    Pack even = 1.0, odd = load_pack(job.t + i), sums[group];  // T₀ and T₋₁
    const Pack twice = odd + odd;
    for (Pack& sum : sums) sum = 0.0;
    const auto add = [&](std::size_t n, const Pack& value) PIFA_FAST_INLINE_LAMBDA {
      for (std::size_t s = 0; s < group; ++s) {
        sums[s] = fma(job.coefficients[s * job.terms + n], value, sums[s]);
      }
    };
    for (std::size_t n = 0; n + 1 < job.terms; n += 2) {
      add(n, even);
      odd = fms(twice, even, odd);
      add(n + 1, odd);
      even = fms(twice, odd, even);
    }
    if (job.terms % 2 == 1) add(job.terms - 1, even);
    for (std::size_t s = 0; s < group; ++s) store(job.out + s * job.out_stride + i, sums[s]);
  }
}

}  // namespace

template <Simd simd>
void sum_chebyshev(Path<simd>, ChebyshevSums job) {
  for (std::size_t groups = (job.series + largest_group - 1) / largest_group; groups > 0;
       --groups) {
    const std::size_t size = job.series / groups;
    sum_group(job, size);
    job.series -= size;
    job.coefficients += size * job.terms;
    job.out += size * job.out_stride;
  }
}

template void sum_chebyshev(CompiledPath, ChebyshevSums);

}  // namespace pifa_fast::detail
