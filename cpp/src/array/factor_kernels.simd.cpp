#include "array/factor_kernels.hpp"

#include "math/sincos.simd.hpp"

namespace pifa_fast::detail {

template <Simd simd>
void sum_sources(Path<simd>, const PointSource* sources, std::size_t count, bool scale,
                 FactorJob job) {
  for (std::size_t i = 0; i < job.count; i += Pack::size) {
    const Pack sx = load_pack(job.sx + i), sy = load_pack(job.sy + i);
    ComplexPack sum{0.0, 0.0};
    for (const PointSource* source = sources; source != sources + count; ++source) {
      double phase[Pack::size];
      store(phase, fma(source->x, sx, source->y * sy));
      const SinCos wave = sincos(phase);
      sum = {fma(source->re, wave.cos, fnma(source->im, wave.sin, sum.re)),
             fma(source->re, wave.sin, fma(source->im, wave.cos, sum.im))};
    }
    double* out = job.out + 2 * i;
    if (scale) {
      double re[Pack::size], im[Pack::size];
      for (std::size_t j = 0; j < Pack::size; ++j) {
        re[j] = out[2 * j];
        im[j] = out[2 * j + 1];
      }
      sum = {fms(sum.re, load_pack(re), sum.im * load_pack(im)),
             fma(sum.re, load_pack(im), sum.im * load_pack(re))};
    }
    store_complex(out, sum);
  }
}

template <Simd simd>
void interpolate_factor(Path<simd>, FactorGrid grid, FactorJob job) {
  constexpr std::size_t taps = FactorGrid::taps, row_batches = 2 * taps / lanes;
  constexpr std::size_t all_batches = row_batches + (taps + lanes - 1) / lanes;
  for (std::size_t i = 0; i < job.count; ++i) {
    // A NaN must not become an index. The caller's phase factor carries it on.
    const bool known = job.sx[i] * job.sx[i] + job.sy[i] * job.sy[i] < 1.000001;
    const double x = grid.x_offset + (known ? grid.x_scale * job.sx[i] : 0);
    const double y = grid.y_offset + (known ? grid.y_scale * job.sy[i] : 0);
    const auto column = static_cast<std::ptrdiff_t>(x), row = static_cast<std::ptrdiff_t>(y);
    const Batch tx(2 * (x - static_cast<double>(column)) - 1);
    const Batch ty(2 * (y - static_cast<double>(row)) - 1);

    Batch window[all_batches];
    for (std::size_t b = 0; b < all_batches; ++b) window[b] = load(grid.window + b * lanes);
    for (std::size_t n = 1; n < FactorGrid::terms; ++n) {
      for (std::size_t b = 0; b < all_batches; ++b) {
        window[b] = fma(window[b], b < row_batches ? tx : ty,
                        load(grid.window + n * FactorGrid::window_stride + b * lanes));
      }
    }
    double down[(all_batches - row_batches) * lanes];
    for (std::size_t b = row_batches; b < all_batches; ++b) {
      store(down + (b - row_batches) * lanes, window[b]);
    }

    const double* corner =
        grid.samples + row * static_cast<std::ptrdiff_t>(grid.stride) + 2 * column;
    Batch total(0.0);
    for (std::size_t b = 0; b < row_batches; ++b) {
      Batch sum(0.0);
      for (std::size_t t = 0; t < taps; ++t) {
        sum = fma(Batch(down[t]), load(corner + t * grid.stride + b * lanes), sum);
      }
      total = fma(sum, window[b], total);
    }
    double parts[lanes];
    store(parts, total);
    for (std::size_t half = lanes / 2; half >= 2; half /= 2) {
      for (std::size_t j = 0; j < half; ++j) parts[j] += parts[j + half];
    }
    job.out[2 * i] = parts[0];
    job.out[2 * i + 1] = parts[1];
  }
}

template void sum_sources(CompiledPath, const PointSource*, std::size_t, bool, FactorJob);
template void interpolate_factor(CompiledPath, FactorGrid, FactorJob);

}  // namespace pifa_fast::detail
