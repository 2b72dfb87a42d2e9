#include "shapes/map_kernels.hpp"

#include <cmath>

#include "math/bessel.simd.hpp"
#include "math/log.simd.hpp"

namespace pifa_fast::detail {
namespace {
constexpr std::size_t fetch_ahead = 256;  // doubles

/// g_n = J_n(χs)/sⁿ
XSIMD_INLINE Pack radial_part(const SemicircleMap& map, const Pack& s_squared) {
  Pack value = 0.0;
  if (map.terms > 0) {
    for (std::size_t m = map.terms; m-- > 0;) value = fma(value, s_squared, map.powers[m]);
    return value;
  }
  const auto keep = [&](std::size_t i, const Pack& even, const Pack& odd) PIFA_FAST_INLINE_LAMBDA {
    if (i != map.order / 2) return;
    if (map.order % 2 == 0) {
      value = even;
    } else {
      value = odd;
    }
  };
  const Pack scale = descend_bessel_orders(map.steps, map.pairs, s_squared, keep);
  return value * scale;
}

// With w = (x + jy)/a: J_n(χ|w|) sin nφ = g_n · Im wⁿ, which needs no root or arctangent.
XSIMD_INLINE void map_semicircle_pack(const SemicircleMap& map, Chord chord, const double* y,
                                      double* out) {
  const Pack at = load_pack(y);
  bool any_on_plate = false;
  const Pack one_or_nan = each(
      [&](Batch each_y) {
        const auto on_plate = (each_y >= chord.y_low) & (each_y <= chord.y_high);
        any_on_plate |= xsimd::any(on_plate);
        return xsimd::select(on_plate, Batch(1.0), Batch(NAN));
      },
      at);
  if (!any_on_plate) return store_complex(out, {one_or_nan, one_or_nan});

  const Pack u = chord.x * map.inverse_radius, v = at * map.inverse_radius * one_or_nan;
  Pack re = u, im = v;
  for (std::size_t power = 1; power < map.order; ++power) {
    const Pack next_re = fms(re, u, im * v);
    im = fma(re, v, im * u);
    re = next_re;
  }
  const Pack voltage = radial_part(map, fma(u, u, v * v)) * im, squared = voltage * voltage;
  store_complex(out, {squared * map.scale_re, squared * map.scale_im});
}

template <ImageTerm term>
XSIMD_INLINE void add_image_term(const ImageSum& job) {
  const auto add = [&](std::size_t j, double* to) PIFA_FAST_INLINE_LAMBDA {
    const Batch y = load(job.y + j), first = job.row.s + load(job.p + j), q = load(job.q + j);
    const auto on_plate = (y >= job.row.y_low) & (y <= job.row.y_high);
    Batch logarithm(0.0);
    if (xsimd::any(on_plate)) {
      if constexpr (term == ImageTerm::short_and_open) {
        logarithm = log_of_ratio(first, job.row.s + q);
      } else if constexpr (term == ImageTerm::two_open) {
        logarithm = log_of_ratio(Batch(1.0), first * (job.row.s + q));
      } else {
        logarithm = log_of_ratio(fma(first, first, q), first * first);
      }
    }
    const Batch zero_or_nan = xsimd::select(on_plate, Batch(0.0), Batch(NAN));
    const Zipped added =
        zip(zero_or_nan, fma(logarithm + job.row.offset, Batch(job.reactance), zero_or_nan));
    store(to, load(job.smooth + 2 * j) + added.low);
    store(to + lanes, load(job.smooth + 2 * j + lanes) + added.high);
  };
  std::size_t j = 0;
  for (; j + lanes <= job.count; j += lanes) {
    prefetch(job.out + 2 * j, fetch_ahead, 2 * lanes);
    add(j, job.out + 2 * j);
  }
  if (j == job.count) return;
  double last[2 * lanes];
  add(j, last);
  for (std::size_t i = 2 * j; i < 2 * job.count; ++i) job.out[i] = last[i - 2 * j];
}

}  // namespace

template <Simd simd>
void add_images(Path<simd>, ImageSum job) {
  if (job.term == ImageTerm::short_and_open) return add_image_term<ImageTerm::short_and_open>(job);
  if (job.term == ImageTerm::two_open) return add_image_term<ImageTerm::two_open>(job);
  add_image_term<ImageTerm::arc>(job);
}

template <Simd simd>
void scale_row(Path<simd>, double factor, const double* in, std::size_t count, double* out) {
  for (std::size_t j = 0; j < count; j += lanes) {
    prefetch(out + j, fetch_ahead);
    store(out + j, factor * load(in + j, count - j), count - j);
  }
}

template <Simd simd>
void map_semicircle_row(Path<simd>, const SemicircleMap& map, Chord chord, const double* y,
                        std::size_t count, double* out) {
  std::size_t j = 0;
  for (; j + Pack::size <= count; j += Pack::size) {
    prefetch(out + 2 * j, fetch_ahead, 2 * Pack::size);
    map_semicircle_pack(map, chord, y + j, out + 2 * j);
  }
  if (j == count) return;
  double last_y[Pack::size] = {}, last_out[2 * Pack::size];
  for (std::size_t i = j; i < count; ++i) last_y[i - j] = y[i];
  map_semicircle_pack(map, chord, last_y, last_out);
  for (std::size_t i = 2 * j; i < 2 * count; ++i) out[i] = last_out[i - 2 * j];
}

template void add_images(CompiledPath, ImageSum);
template void scale_row(CompiledPath, double, const double*, std::size_t, double*);
template void map_semicircle_row(CompiledPath, const SemicircleMap&, Chord, const double*,
                                 std::size_t, double*);

}  // namespace pifa_fast::detail
