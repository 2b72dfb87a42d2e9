#include "math/matrix_kernels.hpp"

#include "runtime/batch.simd.hpp"

namespace pifa_fast::detail {
namespace {

constexpr std::size_t product_ahead = 64;  // doubles along each row of the output

/// Some rows, with as many accumulators as the registers hold.
template <std::size_t rows, bool with_image>
XSIMD_INLINE void multiply_group(const RowProduct product, RowImage image, std::size_t first_row) {
  constexpr std::size_t group_batches = rows == 1 || (lanes == 8 && rows == 4) ? 4 : 2;
  constexpr std::size_t group_width = group_batches * lanes;
  static_assert(RowProduct::padding % group_width == 0);
  const double* weights = product.weights + first_row * product.weight_stride;
  for (std::size_t j = 0; j < product.width; j += group_width) {
    double* out = product.out + first_row * product.out_stride + j;
    double* image_end = with_image ? image.end + first_row * product.out_stride - j : nullptr;
    // Near the end of these rows, it is the next group's that will be written.
    const bool wraps = j + product_ahead >= product.width;
    const std::size_t along = product_ahead - (wraps ? product.width : 0);
    const std::size_t down = wraps ? rows * product.out_stride : 0;
    Batch sums[rows][group_batches];
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t line = 0; line < group_width; line += 8) {
        const std::size_t row = down + i * product.out_stride;
        prefetch(out, row + along + line);
        if constexpr (with_image) prefetch(image_end, row - along - line - 8);
      }
      for (std::size_t b = 0; b < group_batches; ++b) sums[i][b] = Batch(0.0);
    }
    for (std::size_t n = 0; n < product.terms; ++n) {
      for (std::size_t b = 0; b < group_batches; ++b) {
        const Batch entry = load(product.table + n * product.table_stride + j + b * lanes);
        for (std::size_t i = 0; i < rows; ++i) {
          sums[i][b] = fma(Batch(weights[i * product.weight_stride + n]), entry, sums[i][b]);
        }
      }
    }
    if (j + group_width <= product.width) {
      for (std::size_t i = 0; i < rows; ++i) {
        for (std::size_t b = 0; b < group_batches; ++b) {
          if constexpr (with_image) {  // adding 0 leaves no −0
            store(image_end + i * product.out_stride - (b + 1) * lanes,
                  fma(complex_reversed(sums[i][b]), Batch(image.sign), Batch(0.0)));
          }
          store(out + i * product.out_stride + b * lanes, sums[i][b]);
        }
      }
    } else {
      double last[rows][group_width];
      for (std::size_t i = 0; i < rows; ++i) {
        for (std::size_t b = 0; b < group_batches; ++b) store(last[i] + b * lanes, sums[i][b]);
      }
      for (std::size_t i = 0; i < rows; ++i) {
        for (std::size_t c = 0; j + c < product.width; ++c) {
          if constexpr (with_image) {
            *(image_end + i * product.out_stride - 1 - (c ^ 1)) = image.sign * last[i][c] + 0.0;
          }
          out[i * product.out_stride + c] = last[i][c];
        }
      }
    }
  }
}

template <bool with_image>
XSIMD_INLINE void multiply_groups(const RowProduct& product, RowImage image) {
  std::size_t row = 0;
  if constexpr (registers >= 32) {  // a tall group reads the table less often
    for (; row + 8 <= product.rows; row += 8) multiply_group<8, with_image>(product, image, row);
  }
  for (; row + 4 <= product.rows; row += 4) multiply_group<4, with_image>(product, image, row);
  for (; row < product.rows; ++row) multiply_group<1, with_image>(product, image, row);
}

}  // namespace

template <Simd simd>
void multiply_rows(Path<simd>, const RowProduct& product) {
  multiply_groups<false>(product, {});
}

template <Simd simd>
void multiply_rows(Path<simd>, const RowProduct& product, RowImage image) {
  multiply_groups<true>(product, image);
}

template void multiply_rows(CompiledPath, const RowProduct&);
template void multiply_rows(CompiledPath, const RowProduct&, RowImage);

}  // namespace pifa_fast::detail
