#include "integrals/entry_kernels.hpp"

#include <cstring>

#include "runtime/floats.simd.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// Two floats, repeated through a register.
XSIMD_INLINE NarrowFloats load_twos(const float* from, float) {
  double both;
  std::memcpy(&both, from, sizeof both);
  return xsimd::bitwise_cast<float>(Narrow(both));
}

XSIMD_INLINE Narrow load_twos(const float* from, double) {
  float all[NarrowFloats::size];
  load_twos(from, 0.0f).store_unaligned(all);
  return load_widened(all);
}

template <std::size_t pairs, std::size_t batches, class Real>
XSIMD_INLINE void add_entry_rows(const EntryProduct<Real>& job) {
  using Lanes = decltype(load_twos(nullptr, Real()));
  for (std::size_t i = 0; i < job.rows; ++i) {
    for (std::size_t first = 0; first < job.size; first += 2 * pairs) {
      for (std::size_t lane = 0; lane < 2 * job.vectors; lane += batches * Lanes::size) {
        Lanes sums[pairs][batches];
        for (auto& pair : sums) {
          for (Lanes& sum : pair) sum = Lanes(Real(0));
        }
        const float* entry = job.entries + i * job.row_step + first;
        const float* next = job.next + i * job.next_row_step;
        const Real* values = job.values + lane;
        for (std::size_t p = job.columns; p > 0;
             --p, entry += job.column_step, values += entry_lanes) {
          prefetch(reinterpret_cast<const double*>(next), 0);
          next += job.next_column_step;
          Lanes by[batches];
          for (std::size_t b = 0; b < batches; ++b)
            by[b] = Lanes::load_unaligned(values + b * Lanes::size);
          for (std::size_t t = 0; t < pairs; ++t) {
            const Lanes two = load_twos(entry + 2 * t, Real());
            for (std::size_t b = 0; b < batches; ++b) sums[t][b] = fma(two, by[b], sums[t][b]);
          }
        }
        Real* out = job.out + (i * job.size + first) / 2 * entry_lanes + lane;
#pragma GCC unroll 16
        for (std::size_t n = 0; n < pairs * batches; ++n) {
          Real* to = out + n / batches * entry_lanes + n % batches * Lanes::size;
          (sums[n / batches][n % batches] + Lanes::load_unaligned(to)).store_unaligned(to);
        }
      }
    }
  }
}

template <std::size_t size>
XSIMD_INLINE void add_weighted(const float* entries, std::size_t count, const double* weights,
                               double* out) {
  constexpr std::size_t step = Narrow::size;
  const auto products = [&](std::size_t j) PIFA_FAST_INLINE_LAMBDA {
    Narrow sum = load_widened(entries + j * size) * load_narrow(weights);
    for (std::size_t t = step; t < size; t += step)
      sum = fma(load_widened(entries + j * size + t), load_narrow(weights + t), sum);
    return sum;
  };
  std::size_t j = 0;
  for (; j + step <= count; j += step) {
    Narrow sums[step];
    for (std::size_t n = 0; n < step; ++n) {
      prefetch(reinterpret_cast<const double*>(entries + (j + n) * size), 256);
      sums[n] = products(j + n);
    }
    (load_narrow(out + j) + xsimd::haddp(sums)).store_unaligned(out + j);
  }
  for (; j < count; ++j) out[j] += xsimd::reduce_add(products(j));
}

}  // namespace

template <Simd simd>
void add_weighted_entries(Path<simd>, const float* entries, std::size_t size, std::size_t count,
                          const double* weights, double* out) {
  size == 12 ? add_weighted<12>(entries, count, weights, out)
             : add_weighted<16>(entries, count, weights, out);
}

template <Simd simd, class Real>
void add_entry_product(Path<simd>, const EntryProduct<Real> job) {
  if (2 * job.vectors * sizeof(Real) == sizeof(Narrow))
    return job.size == 12 ? add_entry_rows<6, 1>(job) : add_entry_rows<8, 1>(job);
  if constexpr (sizeof(Real) == sizeof(double)) {  // each widened pair serves more vectors
    if (job.vectors >= 2 * Narrow::size) return add_entry_rows<2, 4>(job);
  }
  job.size == 12 ? add_entry_rows<6, 2>(job) : add_entry_rows<4, 2>(job);
}

template void add_weighted_entries(CompiledPath, const float*, std::size_t, std::size_t,
                                   const double*, double*);
template void add_entry_product(CompiledPath, EntryProduct<float>);
template void add_entry_product(CompiledPath, EntryProduct<double>);

}  // namespace pifa_fast::detail::fullwave
