#include "math/tile_kernels.hpp"

#include "runtime/floats.simd.hpp"

namespace pifa_fast::detail {
namespace {

template <std::size_t rows, std::size_t batches, bool transposed, class Real>
XSIMD_INLINE void subtract_tile_parts(const TileProduct<Real> job) {
  using Lanes = BatchOf<Real>;
  constexpr std::size_t row_step = transposed ? 1 : tile_side,
                        term_step = transposed ? tile_side : 1;
  for (std::size_t j = 0; j < job.width; j += batches * Lanes::size) {
    for (std::size_t first = 0; first < tile_side; first += rows) {
      const auto* next = reinterpret_cast<const double*>(job.next + first * tile_side);
      for (std::size_t n = 0; j == 0 && n < rows * tile_side * sizeof(Real) / 8; n += 8)
        prefetch(next, n);
      Lanes sums[rows][batches];
      for (auto& row : sums) {
        for (Lanes& sum : row) sum = Lanes(Real(0));
      }
      const Real *left = job.tile + first * row_step, *right = job.right + j;
#pragma GCC unroll 2
      for (std::size_t p = 0; p < tile_side; ++p, left += term_step, right += job.width) {
        Lanes by[batches];
        for (std::size_t b = 0; b < batches; ++b) by[b] = load(right + b * Lanes::size);
        for (std::size_t i = 0; i < rows; ++i) {
          const Lanes value(left[i * row_step]);
          for (std::size_t b = 0; b < batches; ++b) sums[i][b] = fma(value, by[b], sums[i][b]);
        }
      }
#pragma GCC unroll 24
      for (std::size_t n = 0; n < rows * batches; ++n) {
        Real* to = job.out + (first + n / batches) * job.width + j + n % batches * Lanes::size;
        (load(to) - sums[n / batches][n % batches]).store_unaligned(to);
      }
    }
  }
}

template <bool transposed, class Real>
XSIMD_INLINE void subtract_whole_tile(const TileProduct<Real> job) {
  const std::size_t across = job.width / BatchOf<Real>::size;
  if (across % 3 == 0) return subtract_tile_parts<registers / 4, 3, transposed>(job);
  if (across % 2 == 0) return subtract_tile_parts<6, 2, transposed>(job);
  subtract_tile_parts<12, 1, transposed>(job);
}

}  // namespace

template <Simd simd, class Real>
void subtract_tile_product(Path<simd>, const TileProduct<Real> job) {
  job.transposed ? subtract_whole_tile<true>(job) : subtract_whole_tile<false>(job);
}

template void subtract_tile_product(CompiledPath, TileProduct<float>);
template void subtract_tile_product(CompiledPath, TileProduct<double>);

}  // namespace pifa_fast::detail
