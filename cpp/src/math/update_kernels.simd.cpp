#include "math/update_kernels.hpp"

#include "runtime/batch.simd.hpp"

namespace pifa_fast::detail {
namespace {

constexpr std::size_t strip_batches = 2, strip_width = strip_batches * lanes;

/// Some columns of `right`.
struct Strip {
  const double* values;
  std::size_t stride, first, width;
};

/// The real and imaginary parts of `left` have accumulators of their own until the end.
template <std::size_t rows, std::size_t parts, std::size_t batches>
XSIMD_INLINE void subtract_tile(const ProductUpdate& job, std::size_t first_row, Strip strip) {
  const double* left = job.left + first_row * job.row_step;
  double* out = job.out + first_row * job.out_stride + strip.first;
  Batch by[rows][parts][batches];
  for (std::size_t i = 0; i < rows; ++i) {
    for (auto& part : by[i]) {
      for (Batch& sum : part) sum = Batch(0.0);
    }
    prefetch(out, i * job.out_stride);
    prefetch(out, i * job.out_stride + batches * lanes - 1);
  }
  for (std::size_t p = 0; p < job.terms; ++p, left += job.term_step, strip.values += strip.stride) {
    if (job.term_step > parts) prefetch(left, 24);  // the next tiles' part of this row
    Batch right[batches];
    for (std::size_t b = 0; b < batches; ++b) right[b] = load(strip.values + b * lanes);
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t part = 0; part < parts; ++part) {
        const Batch value(left[i * job.row_step + part]);
        for (std::size_t b = 0; b < batches; ++b)
          by[i][part][b] = fma(value, right[b], by[i][part][b]);
      }
    }
  }
  constexpr double signs[] = {-1, 1, -1, 1, -1, 1, -1, 1};
  double sums[rows][batches * lanes];
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t b = 0; b < batches; ++b) {
      if constexpr (parts == 2)
        by[i][0][b] = fma(choose<7, 1>(by[i][1][b]), load(signs), by[i][0][b]);
      store(sums[i] + b * lanes, by[i][0][b]);
    }
  }
  for (std::size_t i = 0; i < rows; ++i, out += job.out_stride) {
    if (strip.width < batches * lanes) {
      for (std::size_t j = 0; j < strip.width; ++j) out[j] -= job.factor * sums[i][j];
    } else {
      for (std::size_t j = 0; j < batches * lanes; j += lanes)
        store(out + j, fnma(Batch(job.factor), load(sums[i] + j), load(out + j)));
    }
  }
}

template <std::size_t parts, std::size_t batches>
XSIMD_INLINE void subtract_strip(const ProductUpdate& job, Strip strip) {
  constexpr std::size_t tall = 3 * registers / 8 / parts;
  std::size_t i = 0;
  for (; i + tall <= job.rows; i += tall) subtract_tile<tall, parts, batches>(job, i, strip);
  for (; i + 2 <= job.rows; i += 2) subtract_tile<2, parts, batches>(job, i, strip);
  if (i < job.rows) subtract_tile<1, parts, batches>(job, i, strip);
}

template <std::size_t parts>
XSIMD_INLINE void subtract_strips(const ProductUpdate job) {
  alignas(64) double packed[ProductUpdate::most_terms * strip_width];
  for (std::size_t first = 0; first < job.width; first += strip_width) {
    Strip strip{job.right + first, job.right_stride, first, job.width - first};
    // Rows that lie far apart would crowd each other out of the cache.
    if (job.terms <= ProductUpdate::most_terms &&
        (job.right_stride > 72 || strip.width % lanes != 0)) {
      for (std::size_t p = 0; p < job.terms; ++p, strip.values += strip.stride) {
        prefetch(strip.values, 2 * strip_width - 1);
        for (std::size_t j = 0; j < strip_width; j += lanes) {
          store(packed + p * strip_width + j,
                j < strip.width ? load(strip.values + j, strip.width - j) : Batch(0.0));
        }
      }
      strip.values = packed, strip.stride = strip_width;
    }
    strip.width > lanes ? subtract_strip<parts, 2>(job, strip)
                        : subtract_strip<parts, 1>(job, strip);
  }
}

}  // namespace

template <Simd simd>
void subtract_product(Path<simd>, const ProductUpdate job) {
  job.complex ? subtract_strips<2>(job) : subtract_strips<1>(job);
}

// Row i of DU is A_i − Σ_{p<i} (DU)_pi/D_p·(DU)_p.
template <Simd simd>
void factor_reduced(Path<simd>, const ReducedSystem job) {
  for (std::size_t i = 0; i < job.size; ++i) {
    for (std::size_t p = 0; p < i; ++p) {
      const double *above = job.factors + 2 * p * job.stride + i,
                   *inverse = job.inverse_pivots + 2 * p;
      job.scratch[2 * p] = above[0] * inverse[0] - above[job.stride] * inverse[1];
      job.scratch[2 * p + 1] = above[0] * inverse[1] + above[job.stride] * inverse[0];
    }
    double* row = job.factors + 2 * i * job.stride;
    for (std::size_t j = i - i % strip_width; j < job.width; j += strip_width) {
      Batch re[2][strip_batches], im[2][strip_batches];
      for (std::size_t b = 0; b < strip_batches; ++b) {
        re[0][b] = re[1][b] = im[0][b] = im[1][b] = Batch(0.0);
      }
      const double* term = job.terms + i * job.term_count * job.stride + j;
      for (std::size_t t = 0; t < job.term_count; ++t, term += job.stride) {
        for (std::size_t b = 0; b < strip_batches; ++b) {
          re[0][b] = fma(Batch(job.weights[2 * t]), load(term + b * lanes), re[0][b]);
          im[0][b] = fma(Batch(job.weights[2 * t + 1]), load(term + b * lanes), im[0][b]);
        }
      }
      const double* above = job.factors + j;
      for (std::size_t p = 0; p < i; ++p, above += 2 * job.stride) {
        const Batch by_re(job.scratch[2 * p]), by_im(job.scratch[2 * p + 1]);
        for (std::size_t b = 0; b < strip_batches; ++b) {
          const Batch above_re = load(above + b * lanes),
                      above_im = load(above + job.stride + b * lanes);
          re[0][b] = fnma(by_re, above_re, re[0][b]);
          re[1][b] = fma(by_im, above_im, re[1][b]);
          im[0][b] = fnma(by_re, above_im, im[0][b]);
          im[1][b] = fnma(by_im, above_re, im[1][b]);
        }
      }
      for (std::size_t b = 0; b < strip_batches; ++b) {
        store(row + j + b * lanes, re[0][b] + re[1][b]);
        store(row + job.stride + j + b * lanes, im[0][b] + im[1][b]);
      }
    }
    const double re = row[i], im = row[job.stride + i], scale = 1 / (re * re + im * im);
    job.inverse_pivots[2 * i] = re * scale;
    job.inverse_pivots[2 * i + 1] = -im * scale;
  }
}

template void subtract_product(CompiledPath, ProductUpdate);
template void factor_reduced(CompiledPath, ReducedSystem);

}  // namespace pifa_fast::detail
