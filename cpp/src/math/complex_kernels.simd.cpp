#include "math/complex_kernels.hpp"

#include "runtime/batch.simd.hpp"

namespace pifa_fast::detail {
namespace {

constexpr std::size_t strip_batches = 3, strip_width = strip_batches * lanes;

/// The real and imaginary parts of `left` have accumulators of their own until the end.
template <std::size_t rows>
XSIMD_INLINE void subtract_tile(const ComplexUpdate& job, const double* left, const double* strip,
                                double* out, std::size_t width) {
  Batch by_re[rows][strip_batches], by_im[rows][strip_batches];
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t b = 0; b < strip_batches; ++b) by_re[i][b] = by_im[i][b] = Batch(0.0);
    prefetch(out, i * job.out_stride + strip_width - 1);
    for (std::size_t line = 0; line < strip_width; line += 8)
      prefetch(out, i * job.out_stride + line);
  }
  for (std::size_t p = 0; p < job.terms; ++p, left += job.term_step, strip += strip_width) {
    Batch right[strip_batches];
    for (std::size_t b = 0; b < strip_batches; ++b) right[b] = load(strip + b * lanes);
    for (std::size_t i = 0; i < rows; ++i) {
      const Batch re(left[i * job.row_step]);
      for (std::size_t b = 0; b < strip_batches; ++b) by_re[i][b] = fma(re, right[b], by_re[i][b]);
      const Batch im(left[i * job.row_step + 1]);
      for (std::size_t b = 0; b < strip_batches; ++b) by_im[i][b] = fma(im, right[b], by_im[i][b]);
    }
  }
  constexpr double signs[] = {-1, 1, -1, 1, -1, 1, -1, 1};
  double sums[rows][strip_width];
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t b = 0; b < strip_batches; ++b) {
      store(sums[i] + b * lanes, fma(choose<7, 1>(by_im[i][b]), load(signs), by_re[i][b]));
    }
  }
  for (std::size_t i = 0; i < rows; ++i, out += job.out_stride) {
    if (width < strip_width) {
      for (std::size_t j = 0; j < width; ++j) out[j] -= sums[i][j];
    } else {
      for (std::size_t j = 0; j < strip_width; j += lanes) {
        store(out + j, load(out + j) - load(sums[i] + j));
      }
    }
  }
}

}  // namespace

template <Simd simd>
void subtract_product(Path<simd>, const ComplexUpdate job) {
  constexpr std::size_t tall = registers / 8;
  alignas(64) double strip[ComplexUpdate::most_terms * strip_width];
  for (std::size_t first = 0; first < 2 * job.columns; first += strip_width) {
    const std::size_t width = 2 * job.columns - first;
    for (std::size_t p = 0; p < job.terms; ++p) {
      const double* row = job.right + p * job.right_stride + first;
      for (std::size_t j = 0; j < strip_width; j += lanes) {
        store(strip + p * strip_width + j, j < width ? load(row + j, width - j) : Batch(0.0));
      }
    }
    std::size_t i = 0;
    for (; i + tall <= job.rows; i += tall) {
      subtract_tile<tall>(job, job.left + i * job.row_step, strip,
                          job.out + i * job.out_stride + first, width);
    }
    for (; i < job.rows; ++i) {
      subtract_tile<1>(job, job.left + i * job.row_step, strip,
                       job.out + i * job.out_stride + first, width);
    }
  }
}

template void subtract_product(CompiledPath, ComplexUpdate);

}  // namespace pifa_fast::detail
