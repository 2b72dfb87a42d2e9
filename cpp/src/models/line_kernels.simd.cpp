#include "models/line_kernels.hpp"

#include "runtime/batch.simd.hpp"

namespace pifa_fast::detail {

template <Simd simd>
void invert_row(Path<simd>, double g, double b, const double* conductance,
                const double* susceptance, std::size_t count, double* out) {
  const auto invert = [&](std::size_t j, double* to) PIFA_FAST_INLINE_LAMBDA {
    const Batch re = g + load(conductance + j), im = b + load(susceptance + j);
    const Batch scale = 1.0 / fma(re, re, im * im);
    store_complex(to, re * scale, fnma(im, scale, Batch(0.0)));
  };
  std::size_t j = 0;
  for (; j + lanes <= count; j += lanes) {
    for (std::size_t line = 0; line < 2 * lanes; line += 8) prefetch(out + 2 * j, 256 + line);
    invert(j, out + 2 * j);
  }
  if (j == count) return;
  double last[2 * lanes];
  invert(j, last);
  for (std::size_t i = 2 * j; i < 2 * count; ++i) out[i] = last[i - 2 * j];
}

template void invert_row(CompiledPath, double, double, const double*, const double*, std::size_t,
                         double*);

}  // namespace pifa_fast::detail
