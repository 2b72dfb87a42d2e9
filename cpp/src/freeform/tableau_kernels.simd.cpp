#include "freeform/tableau_kernels.hpp"

#include "runtime/batch.simd.hpp"

namespace pifa_fast::detail::freeform {
namespace {

/// As many of a quad's frequencies as a register holds.
struct Phasors {
  Narrow re, im;
};

XSIMD_INLINE Phasors phasors_of(const Quad& quad, std::size_t lane) {
  return {load_narrow(quad.re + lane), load_narrow(quad.im + lane)};
}

XSIMD_INLINE void put(Quad& quad, std::size_t lane, const Phasors& values) {
  values.re.store_unaligned(quad.re + lane), values.im.store_unaligned(quad.im + lane);
}

XSIMD_INLINE Phasors operator*(const Phasors& a, const Phasors& b) {
  return {fms(a.re, b.re, a.im * b.im), fma(a.re, b.im, a.im * b.re)};
}

XSIMD_INLINE void take_product(Phasors& from, const Phasors& a, const Phasors& b) {
  from.re = fma(a.im, b.im, fnma(a.re, b.re, from.re));
  from.im = fnma(a.im, b.re, fnma(a.re, b.im, from.im));
}

XSIMD_INLINE const Quad& entry_of(const Quad* entries, std::size_t one, std::size_t other) {
  return one > other ? entries[row_start(one) + other] : entries[row_start(other) + one];
}

/// W[T, T] = L·D·Lᵀ. Every leading part is some set of currents' own matrix, and needs no pivoting.
struct PivotFactors {
  Phasors lower[most_pivots][most_pivots], inverses[most_pivots];

  XSIMD_INLINE PivotFactors(const Quad* entries, Pivots pivots, std::size_t lane) {
    Phasors row[most_pivots];
    for (std::size_t t = 0; t < pivots.count; ++t) {
      for (std::size_t s = 0; s <= t; ++s) {
        row[s] = phasors_of(entry_of(entries, pivots.rows[t], pivots.rows[s]), lane);
        eliminate(row, s);
        if (s < t) lower[t][s] = row[s] * inverses[s];
      }
      const Narrow scale = 1 / fma(row[t].re, row[t].re, row[t].im * row[t].im);
      inverses[t] = {row[t].re * scale, -row[t].im * scale};
    }
  }

  /// One step of L⁻¹·values.
  XSIMD_INLINE void eliminate(Phasors* values, std::size_t t) const {
    Phasors sum = values[t];
    for (std::size_t s = 0; s < t; ++s) take_product(sum, lower[t][s], values[s]);
    values[t] = sum;
  }
};

/// W[i, j] −= Σ_t left[i, t]·right[j, t]
void subtract_pivot_products(const PivotSweep& job, const Quad* left, const Quad* right,
                             std::size_t lane) {
  const std::size_t count = job.pivots.count;
  for (std::size_t i = 0; i < job.size; i += 2) {
    Quad* const rows[] = {job.entries + row_start(i), job.entries + row_start(i + 1)};
    const Quad* own = left + i * count;
    for (std::size_t j = 0; j <= i; j += 2) {
      Phasors sums[2][2];
      for (std::size_t n = 0; n < 4; ++n)
        sums[n / 2][n % 2] = phasors_of(rows[n / 2][j + n % 2], lane);
      const Quad* its = right + j * count;
      for (std::size_t t = 0; t < count; ++t) {
        const Phasors upper = phasors_of(own[t], lane), below = phasors_of(own[count + t], lane);
        for (std::size_t n = 0; n < 2; ++n) {
          const Phasors factor = phasors_of(its[n * count + t], lane);
          take_product(sums[0][n], upper, factor), take_product(sums[1][n], below, factor);
        }
      }
      for (std::size_t n = 0; n < 4; ++n) put(rows[n / 2][j + n % 2], lane, sums[n / 2][n % 2]);
    }
  }
}

}  // namespace

template <Simd simd>
void try_pivots(Path<simd>, const PivotTrial& job) {
  const auto [rows, count] = job.pivots;
  const Quad* starts[most_pivots];
  for (std::size_t t = 0; t < count; ++t) starts[t] = job.entries + row_start(rows[t]);
  for (std::size_t lane = 0; lane < Quad::size; lane += Narrow::size) {
    const PivotFactors factors(job.entries, job.pivots, lane);
    Phasors solved[most_pivots];
    for (std::size_t t = 0; t < count; ++t) {
      solved[t] = phasors_of(*starts[t], lane);
      factors.eliminate(solved, t);
    }
    for (std::size_t t = count; t-- > 0;) {
      Phasors sum = solved[t] * factors.inverses[t];
      for (std::size_t s = t + 1; s < count; ++s) take_product(sum, factors.lower[s][t], solved[s]);
      solved[t] = sum;
    }
    Narrow squares = 0;
    for (std::size_t output = 0; output < job.outputs; ++output) {
      Phasors sum = phasors_of(job.entries[row_start(output)], lane);
      for (std::size_t t = 0; t < count; ++t)
        take_product(sum, phasors_of(starts[t][output], lane), solved[t]);
      if (output == 0) put(*job.corner, lane, sum);
      if (output > 0) squares = fma(sum.re, sum.re, fma(sum.im, sum.im, squares));
    }
    squares.store_unaligned(job.squares + lane);
  }
}

template <Simd simd>
void sweep_pivots(Path<simd>, const PivotSweep& job) {
  const auto [rows, count] = job.pivots;
  Quad *left = job.scratch, *right = left + job.size * count;
  for (std::size_t lane = 0; lane < Quad::size; lane += Narrow::size) {
    const PivotFactors factors(job.entries, job.pivots, lane);
    for (std::size_t i = 0; i < job.size; ++i) {
      Phasors row[most_pivots];
      for (std::size_t t = 0; t < count; ++t) {
        row[t] = phasors_of(entry_of(job.entries, i, rows[t]), lane);
        if (i == rows[t]) row[t].re -= job.signs[t];
        factors.eliminate(row, t);
        put(left[i * count + t], lane, row[t]);
        put(right[i * count + t], lane, row[t] * factors.inverses[t]);
      }
    }
    subtract_pivot_products(job, left, right, lane);
  }
  for (std::size_t t = 0; t < count; ++t) {
    for (double& part : job.entries[row_start(rows[t]) + rows[t]].re) part -= 2 * job.signs[t];
  }
}

template void try_pivots(CompiledPath, const PivotTrial&);
template void sweep_pivots(CompiledPath, const PivotSweep&);

}  // namespace pifa_fast::detail::freeform
