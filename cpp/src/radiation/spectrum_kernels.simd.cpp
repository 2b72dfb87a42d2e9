#include "radiation/spectrum_kernels.hpp"

#include "math/bessel.simd.hpp"

namespace pifa_fast::detail {
namespace {

XSIMD_INLINE void fetch(const Upcoming& upcoming, std::size_t i) {
  if (!upcoming.e_theta) return;
  prefetch(upcoming.theta, i);
  prefetch(upcoming.phi, i);
  for (std::size_t offset = 0; offset < 2 * lanes; offset += 8) {
    prefetch(upcoming.e_theta, 2 * i + offset);
    prefetch(upcoming.e_phi, 2 * i + offset);
  }
}

XSIMD_INLINE void store(Block::ComplexColumn& column, std::size_t i, Batch re, Batch im) {
  store(column.re + i, re);
  store(column.im + i, im);
}

/// T_n(s) and T_{n+1}(s), for even n.
struct ChebyshevPair {
  Batch twice, even, odd;

  explicit ChebyshevPair(Batch s) : twice(s + s), even(1.0), odd(s) {}

  void advance() {
    even = fms(twice, odd, even);
    odd = fms(twice, even, odd);
  }
};

/// Clenshaw's sum over y_i with y_{i+1} = trace·y_i − norm·y_{i−1}, fed from the highest i down.
struct Clenshaw {
  Batch first{0.0}, second{0.0};

  void add(double coefficient, Batch value, Batch trace, Batch norm) {
    const Batch next = fma(trace, first, fnma(norm, second, coefficient * value));
    second = first;
    first = next;
  }
};

}  // namespace

template <Simd simd>
void rectangle_spectrum(Path<simd>, const RectangleTerm* terms, std::size_t pairs, bool symmetric,
                        Block& block, std::size_t count, const Upcoming& upcoming) {
  for (std::size_t i = 0; i < count; i += lanes) {
    fetch(upcoming, i);
    ChebyshevPair x(load(block.sx + i)), y(load(block.sy + i));
    Batch even(terms[0].across), even_re(terms[0].along_even), odd_re(terms[0].along_odd);
    Batch odd = terms[1].across * x.odd;
    Batch even_im = terms[1].along_even * y.odd, odd_im = terms[1].along_odd * y.odd;
    for (const RectangleTerm* term = terms + 2; term < terms + 2 * pairs; term += 2) {
      x.advance();
      y.advance();
      even = fma(Batch(term[0].across), x.even, even);
      even_re = fma(Batch(term[0].along_even), y.even, even_re);
      odd_re = fma(Batch(term[0].along_odd), y.even, odd_re);
      odd = fma(Batch(term[1].across), x.odd, odd);
      even_im = fma(Batch(term[1].along_even), y.odd, even_im);
      odd_im = fma(Batch(term[1].along_odd), y.odd, odd_im);
    }
    store(symmetric ? block.nx : block.ny, i, even * even_re, even * even_im);
    store(symmetric ? block.ny : block.nx, i, -(odd * odd_im), odd * odd_re);
  }
}

// With w = sx + j·sy, J_p e^{jpφ} = g_p wᵖ. The real and imaginary parts of wᵖ, in steps of two,
// share one recurrence, so no angle, root or division by sinθ occurs.
template <Simd simd>
void semicircle_spectrum(Path<simd>, const SemicircleSeries& series, Block& block,
                         std::size_t count, const Upcoming& upcoming) {
  for (std::size_t i = 0; i < count; i += lanes) {
    fetch(upcoming, i);
    const Batch sx = load(block.sx + i), sy = load(block.sy + i);
    const Batch s_squared = fma(sx, sx, sy * sy), re_w2 = fms(sx, sx, sy * sy);
    const Batch trace = re_w2 + re_w2, norm = s_squared * s_squared;
    Clenshaw even_cos, even_sin, odd_cos, odd_sin;
    const Batch scale = descend_bessel_orders(
        series.steps, series.pairs, s_squared, [&](std::size_t pair, Batch even, Batch odd) {
          const Harmonic* harmonic = series.harmonics + 2 * pair;
          if (pair < series.even_pairs) {
            even_cos.add(harmonic[0].cosine, even, trace, norm);
            even_sin.add(harmonic[0].sine, even, trace, norm);
          }
          if (pair < series.odd_pairs) {
            odd_cos.add(harmonic[1].cosine, odd, trace, norm);
            odd_sin.add(harmonic[1].sine, odd, trace, norm);
          }
        });
    store(series.symmetric ? block.nx : block.ny, i,
          fnma(even_cos.second, re_w2, even_cos.first) * scale,
          fma(odd_sin.second, s_squared, odd_sin.first) * sy * scale);
    store(series.symmetric ? block.ny : block.nx, i, even_sin.second * (sx + sx) * sy * scale,
          fnma(odd_cos.second, s_squared, odd_cos.first) * sx * scale);
  }
}

template void rectangle_spectrum(CompiledPath, const RectangleTerm*, std::size_t, bool, Block&,
                                 std::size_t, const Upcoming&);
template void semicircle_spectrum(CompiledPath, const SemicircleSeries&, Block&, std::size_t,
                                  const Upcoming&);

}  // namespace pifa_fast::detail
