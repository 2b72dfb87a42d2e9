#include "math/matrix_kernels.hpp"

#include "runtime/batch.simd.hpp"

namespace pifa_fast::detail {
namespace {

// As many accumulators as the registers hold.
constexpr std::size_t group_rows = 4;
constexpr std::size_t group_batches = lanes == 8 ? 4 : 2;
constexpr std::size_t group_width = group_batches * lanes;
static_assert(RowProduct::padding % group_width == 0);

template <std::size_t rows>
XSIMD_INLINE void multiply_group(const RowProduct product, std::size_t first_row) {
  const double* weights = product.weights + first_row * product.weight_stride;
  for (std::size_t j = 0; j < product.width; j += group_width) {
    double* out = product.out + first_row * product.out_stride + j;
    Batch sums[rows][group_batches];
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t b = 0; b < group_batches; ++b) sums[i][b] = Batch(0.0);
    }
    for (std::size_t n = 0; n < product.terms; ++n) {
      // The lines that the next group of rows will write, spread over the arithmetic.
      if (constexpr std::size_t lines = (group_width + 7) / 8; n < rows * lines) {
        prefetch(out, (rows + n / lines) * product.out_stride + n % lines * 8);
      }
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
  for (; row + group_rows <= product.rows; row += group_rows) {
    multiply_group<group_rows>(product, row);
  }
  for (; row < product.rows; ++row) multiply_group<1>(product, row);
}

template void multiply_rows(CompiledPath, const RowProduct&);

}  // namespace pifa_fast::detail
