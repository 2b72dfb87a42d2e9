#include "math/matrix_kernels.hpp"

#include "runtime/batch.simd.hpp"

namespace pifa_fast::detail {
namespace {

constexpr std::size_t fetch_ahead = 64;  // doubles along each row of the output

/// Some rows, with as many accumulators as the registers hold.
template <std::size_t rows>
XSIMD_INLINE void multiply_group(const RowProduct product, std::size_t first_row) {
  constexpr std::size_t group_batches = rows == 1 || (lanes == 8 && rows == 4) ? 4 : 2;
  constexpr std::size_t group_width = group_batches * lanes;
  static_assert(RowProduct::padding % group_width == 0);
  const double* weights = product.weights + first_row * product.weight_stride;
  for (std::size_t j = 0; j < product.width; j += group_width) {
    double* out = product.out + first_row * product.out_stride + j;
    // Near the end of these rows, it is the next group's that will be written.
    const std::size_t ahead =
        fetch_ahead +
        (j + fetch_ahead < product.width ? 0 : rows * product.out_stride - product.width);
    Batch sums[rows][group_batches];
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t line = 0; line < group_width; line += 8) {
        prefetch(out, ahead + i * product.out_stride + line);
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
          out[i * product.out_stride + c] = last[i][c];
        }
      }
    }
  }
}

}  // namespace

template <Simd simd>
void multiply_rows(Path<simd>, const RowProduct& product) {
  std::size_t row = 0;
  if constexpr (lanes == 8) {  // a tall group reads the table less often
    for (; row + 8 <= product.rows; row += 8) multiply_group<8>(product, row);
  }
  for (; row + 4 <= product.rows; row += 4) multiply_group<4>(product, row);
  for (; row < product.rows; ++row) multiply_group<1>(product, row);
}

template void multiply_rows(CompiledPath, const RowProduct&);

}  // namespace pifa_fast::detail
