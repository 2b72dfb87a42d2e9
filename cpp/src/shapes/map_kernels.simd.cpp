#include "shapes/map_kernels.hpp"

#include <cmath>
#include <cstring>

#include "math/bessel.simd.hpp"
#include "math/log.simd.hpp"

namespace pifa_fast::detail {
namespace {
constexpr std::size_t map_ahead = 256;  // doubles

struct OnPlate {
  Pack zero_or_nan;
  bool any = false;

  XSIMD_INLINE OnPlate(const Pack& y, double low, double high) {
    for (std::size_t i = 0; i < Pack::batches; ++i) {
      const auto inside = (y.part[i] >= low) & (y.part[i] <= high);
      any |= xsimd::any(inside);
      zero_or_nan.part[i] = xsimd::select(inside, Batch(0.0), Batch(NAN));
    }
  }
};

/// Calls write(j, to) for each pack of a row of complex values. The last may be cut short.
template <class Write>
XSIMD_INLINE void write_row(std::size_t count, double* out, Write&& write) {
  std::size_t j = 0;
  for (; j + Pack::size <= count; j += Pack::size) {
    prefetch(out + 2 * j, map_ahead, 2 * Pack::size);
    write(j, out + 2 * j);
  }
  if (j == count) return;
  double last[2 * Pack::size];
  write(j, last);
  for (std::size_t i = 2 * j; i < 2 * count; ++i) out[i] = last[i - 2 * j];
}

/// g_n = J_n(χs)/sⁿ
XSIMD_INLINE Pack radial_part(const SemicircleMap& map, const Pack& s_squared) {
  if (map.terms > 0) {  // in two chains, each half as long to wait for
    const Pack s_fourth = s_squared * s_squared;
    Pack even = map.powers[map.terms - 2], odd = map.powers[map.terms - 1];
    for (std::size_t m = map.terms - 2; m > 0; m -= 2) {
      even = fma(even, s_fourth, map.powers[m - 2]);
      odd = fma(odd, s_fourth, map.powers[m - 1]);
    }
    return fma(odd, s_squared, even);
  }
  std::size_t i = map.pairs - 1;
  BesselDescent g(map.steps, i);
  while (i > map.order / 2) g.descend(map.steps, --i, s_squared);
  const Pack value = map.order % 2 == 0 ? g.even : g.odd;
  while (i > 0) g.descend(map.steps, --i, s_squared);
  return value * g.factor();
}

// With w = (x + jy)/a: J_n(χ|w|) sin nφ = g_n · Im wⁿ, which needs no root or arctangent.
XSIMD_INLINE void map_semicircle_pack(const SemicircleMap& map, Chord chord, const double* y,
                                      double* out) {
  const Pack at = load_pack(y);
  const OnPlate plate(at, chord.y_low, chord.y_high);
  if (!plate.any) return store_complex(out, {NAN, NAN});

  const Pack u = chord.x * map.inverse_radius, v = fma(at, map.inverse_radius, plate.zero_or_nan);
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
XSIMD_INLINE Pack log_of_images(double s, const Pack& p, const Pack& q) {
  const Pack first = s + p;
  if constexpr (term == ImageTerm::short_and_open) {
    return log_of_ratio(first, s + q);
  } else if constexpr (term == ImageTerm::two_open) {
    return log_of_ratio(1.0, first * (s + q));
  } else {
    return log_of_ratio(fma(first, first, q), first * first);
  }
}

template <ImageTerm term>
XSIMD_INLINE void add_image_term(const ImageSum& job) {
  write_row(job.count, job.out, [&](std::size_t j, double* to) PIFA_FAST_INLINE_LAMBDA {
    const OnPlate plate(load_pack(job.y + j), job.row.y_low, job.row.y_high);
    if (!plate.any) return store_complex(to, {NAN, NAN});
    const Pack logarithm =
        log_of_images<term>(job.row.s, load_pack(job.p + j), load_pack(job.q + j));
    const Pack units = logarithm + job.row.offset;
    const Pack re = fma(units, job.resistance, plate.zero_or_nan);
    const Pack im = fma(units, job.reactance, plate.zero_or_nan);
    for (std::size_t i = 0; i < Pack::batches; ++i) {
      const Zipped added = zip(re.part[i], im.part[i]);
      const double* smooth = job.smooth + 2 * (j + i * lanes);
      store(to + 2 * i * lanes, load(smooth) + added.low);
      store(to + (2 * i + 1) * lanes, load(smooth + lanes) + added.high);
    }
  });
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
  // Processors with AVX-512 copy a long run without first reading the lines that it covers.
  if (lanes == 8 && factor == 1) {
    std::memcpy(out, in, count * sizeof(double));
    return;
  }
  std::size_t j = 0;
  for (; j + 8 <= count; j += 8) {
    prefetch(out + j, map_ahead);
    for (std::size_t i = j; i < j + 8; i += lanes) store(out + i, factor * load(in + i));
  }
  for (; j < count; ++j) out[j] = factor * in[j];
}

template <Simd simd>
void map_semicircle_row(Path<simd>, const SemicircleMap& map, Chord chord, const double* y,
                        std::size_t count, double* out) {
  write_row(count, out, [&](std::size_t j, double* to) PIFA_FAST_INLINE_LAMBDA {
    map_semicircle_pack(map, chord, y + j, to);
  });
}

template void add_images(CompiledPath, ImageSum);
template void scale_row(CompiledPath, double, const double*, std::size_t, double*);
template void map_semicircle_row(CompiledPath, const SemicircleMap&, Chord, const double*,
                                 std::size_t, double*);

}  // namespace pifa_fast::detail
