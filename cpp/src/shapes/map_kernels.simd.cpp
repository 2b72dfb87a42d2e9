#include "shapes/map_kernels.hpp"

#include <cmath>

#include "math/bessel.simd.hpp"

namespace pifa_fast::detail {
namespace {
constexpr std::size_t fetch_ahead = 256;  // doubles
}

template <Simd simd>
void scale_row(Path<simd>, double factor, const double* in, std::size_t count, double* out) {
  for (std::size_t j = 0; j < count; j += lanes) {
    prefetch(out + j, fetch_ahead);
    store(out + j, factor * load(in + j, count - j), count - j);
  }
}

// With w = (x + jy)/a: J_n(χ|w|) sin nφ = g_n · Im wⁿ, which needs no root or arctangent.
template <Simd simd>
void map_semicircle_row(Path<simd>, const SemicircleMap& map, Chord chord, const double* y,
                        std::size_t count, double* out) {
  const Batch u(chord.x * map.inverse_radius), nan(NAN);
  for (std::size_t j = 0; j < count; j += lanes) {
    prefetch(out + 2 * j, fetch_ahead);
    prefetch(out + 2 * j, fetch_ahead + lanes);
    const Batch at = load(y + j, count - j);
    const auto on_plate = (at >= chord.y_low) & (at <= chord.y_high);
    Batch squared = nan;
    if (xsimd::any(on_plate)) {
      const Batch v = at * map.inverse_radius;
      Batch bessel(0.0);
      const Batch scale = descend_bessel_orders(map.steps, map.pairs, fma(u, u, v * v),
                                                [&](std::size_t i, Batch even, Batch odd) {
                                                  if (i == map.order / 2)
                                                    bessel = map.order % 2 == 0 ? even : odd;
                                                });
      Batch re = u, im = v;
      for (std::size_t power = 1; power < map.order; ++power) {
        const Batch next_re = fms(re, u, im * v);
        im = fma(re, v, im * u);
        re = next_re;
      }
      const Batch voltage = bessel * scale * im;
      squared = xsimd::select(on_plate, voltage * voltage, nan);
    }
    store_complex(out + 2 * j, squared * map.scale_re, squared * map.scale_im, count - j);
  }
}

template void scale_row(CompiledPath, double, const double*, std::size_t, double*);
template void map_semicircle_row(CompiledPath, const SemicircleMap&, Chord, const double*,
                                 std::size_t, double*);

}  // namespace pifa_fast::detail
