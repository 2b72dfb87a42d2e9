// The sums that series.hpp defines.
#pragma once

#include "math/bessel.simd.hpp"
#include "math/sincos.simd.hpp"
#include "radiation/series.hpp"

namespace pifa_fast::detail {
namespace {

/// N, in volt-metres.
struct RimTransform {
  ComplexPack x, y;
};

XSIMD_INLINE RimTransform from_parts(bool symmetric, const ComplexPack& even,
                                     const ComplexPack& odd) {
  if (symmetric) return {even, odd};
  return {odd, even};
}

/// The three sums over the even orders of a RectangleSeries, or over its odd ones.
struct RectangleSums {
  Pack across, along_even, along_odd;

  XSIMD_INLINE explicit RectangleSums(const RectangleTerm& term)
      : across(term.across), along_even(term.along_even), along_odd(term.along_odd) {}

  XSIMD_INLINE void horner(const Pack& x, const Pack& y, const RectangleTerm& term) {
    across = fma(across, x, term.across);
    along_even = fma(along_even, y, term.along_even);
    along_odd = fma(along_odd, y, term.along_odd);
  }

  XSIMD_INLINE void add(const Pack& x, const Pack& y, const RectangleTerm& term) {
    across = fma(term.across, x, across);
    along_even = fma(term.along_even, y, along_even);
    along_odd = fma(term.along_odd, y, along_odd);
  }

  XSIMD_INLINE void multiply(const Pack& x, const Pack& y) {
    across = across * x;
    along_even = along_even * y;
    along_odd = along_odd * y;
  }
};

/// T_n(s) and T_{n+1}(s), for even n.
struct ChebyshevPair {
  Pack twice, even, odd;

  XSIMD_INLINE explicit ChebyshevPair(const Pack& s) : twice(s + s), even(1.0), odd(s) {}

  XSIMD_INLINE void advance() {
    even = fms(twice, odd, even);
    odd = fms(twice, even, odd);
  }
};

XSIMD_INLINE RimTransform sum(const RectangleSeries& series, const Pack& sx, const Pack& sy) {
  const RectangleTerm *first = series.terms, *last = first + 2 * (series.pairs - 1);
  const RectangleTerm* term = series.powers ? last : first;
  RectangleSums even(term[0]), odd(term[1]);
  if (series.powers) {
    const Pack x_squared = sx * sx, y_squared = sy * sy;
    if constexpr (registers >= 32) {
      while (term != first) {
        term -= 2;
        even.horner(x_squared, y_squared, term[0]);
        odd.horner(x_squared, y_squared, term[1]);
      }
    } else {  // together, a sum would go through memory at each step
      for (; term != first; term -= 2) even.horner(x_squared, y_squared, term[-2]);
      for (term = last; term != first; term -= 2) odd.horner(x_squared, y_squared, term[-1]);
    }
    odd.multiply(sx, sy);
  } else {
    odd.multiply(sx, sy);
    for (ChebyshevPair x(sx), y(sy); term != last;) {
      term += 2;
      x.advance();
      y.advance();
      even.add(x.even, y.even, term[0]);
      odd.add(x.odd, y.odd, term[1]);
    }
  }
  return from_parts(series.symmetric, {even.across * even.along_even, even.across * odd.along_even},
                    {fnma(odd.across, odd.along_odd, 0.0), odd.across * even.along_odd});
}

/// Σ_n term·B_n(sy) of one row of a PlaneSeries.
template <bool powers>
struct PlaneRow {
  Pack x_re, x_im, y_re, y_im;

  XSIMD_INLINE explicit PlaneRow(const PlaneTerm& term)
      : x_re(term.x_re), x_im(term.x_im), y_re(term.y_re), y_im(term.y_im) {}

  XSIMD_INLINE PlaneRow(const PlaneTerm* terms, std::size_t count, const Pack& sy)
      : PlaneRow(terms[powers ? count - 1 : 0]) {
    if constexpr (powers) {
      for (const PlaneTerm* term = terms + count - 1; term != terms;) {
        --term;
        x_re = fma(x_re, sy, term->x_re);
        x_im = fma(x_im, sy, term->x_im);
        y_re = fma(y_re, sy, term->y_re);
        y_im = fma(y_im, sy, term->y_im);
      }
    } else {
      Pack along = sy, before = 1.0;
      for (const PlaneTerm* term = terms + 1; term != terms + count; ++term) {
        add(*term, along, along);
        const Pack next = fms(sy + sy, along, before);
        before = along;
        along = next;
      }
    }
  }

  template <class Term>
  XSIMD_INLINE void add(const Term& term, const Pack& for_x, const Pack& for_y) {
    x_re = fma(term.x_re, for_x, x_re);
    x_im = fma(term.x_im, for_x, x_im);
    y_re = fma(term.y_re, for_y, y_re);
    y_im = fma(term.y_im, for_y, y_im);
  }
};

template <bool powers, bool mirrored>
XSIMD_INLINE RimTransform sum_rows(const PlaneSeries& series, const Pack& sx, const Pack& sy) {
  PlaneRow<powers> total(PlaneTerm{});
  const PlaneTerm* terms = series.terms;
  Pack across = 1.0, after = sx;  // T_m and T_{m+1}
  for (std::size_t m = 0; m < series.rows; terms += series.counts[m++]) {
    PlaneRow<powers> row(terms, series.counts[m], sy);
    if constexpr (mirrored) {
      total.add(row, across, after);
    } else {
      total.add(row, across, across);
    }
    for (int step = 0; step < (mirrored ? 2 : 1); ++step) {
      const Pack next = fms(sx + sx, after, across);
      across = after;
      after = next;
    }
  }
  const ComplexPack turn = phasor(series.shift * sy);
  return {turn * ComplexPack{total.x_re, total.x_im}, turn * ComplexPack{total.y_re, total.y_im}};
}

XSIMD_INLINE RimTransform sum(const PlaneSeries& series, const Pack& sx, const Pack& sy) {
  if (series.mirrored) {
    return series.powers ? sum_rows<true, true>(series, sx, sy)
                         : sum_rows<false, true>(series, sx, sy);
  }
  return series.powers ? sum_rows<true, false>(series, sx, sy)
                       : sum_rows<false, false>(series, sx, sy);
}

/// Clenshaw's sum over y_i with y_{i+1} = trace·y_i − norm·y_{i−1}, fed from the highest i down.
struct Clenshaw {
  Pack first = 0.0, second = 0.0;

  XSIMD_INLINE void add(double coefficient, const Pack& value, const Pack& trace,
                        const Pack& norm) {
    const Pack next = fma(trace, first, fnma(norm, second, coefficient * value));
    second = first;
    first = next;
  }
};

/// The sums over the even orders of a SemicircleSeries, or over its odd ones.
struct HarmonicSums {
  Clenshaw cosine, sine;

  XSIMD_INLINE void add(const Harmonic& harmonic, const Pack& value, const Pack& trace,
                        const Pack& norm) {
    cosine.add(harmonic.cosine, value, trace, norm);
    sine.add(harmonic.sine, value, trace, norm);
  }
};

// With w = sx + j·sy, J_p e^{jpφ} = g_p wᵖ. The real and imaginary parts of wᵖ, in steps of two,
// share one recurrence, so no angle, root or division by sinθ occurs.
template <bool symmetric>
XSIMD_INLINE RimTransform sum_orders(const SemicircleSeries& series, const Pack& sx,
                                     const Pack& sy) {
  const Pack s_squared = fma(sx, sx, sy * sy), re_w2 = fms(sx, sx, sy * sy);
  const Pack trace = re_w2 + re_w2, norm = s_squared * s_squared;
  HarmonicSums even, odd;
  std::size_t i = series.pairs - 1;
  BesselDescent g(series.steps, i);
  const auto add_even = [&]() PIFA_FAST_INLINE_LAMBDA {
    even.add(series.harmonics[2 * i], g.even, trace, norm);
  };
  const auto add_odd = [&]() PIFA_FAST_INLINE_LAMBDA {
    odd.add(series.harmonics[2 * i + 1], g.odd, trace, norm);
  };
  for (; i >= series.full_pairs; g.descend(series.steps, --i, s_squared)) {
    symmetric ? add_odd() : add_even();
  }
  for (;; g.descend(series.steps, --i, s_squared)) {
    add_even();
    add_odd();
    if (i == 0) break;
  }
  const Pack scale = g.factor();
  return from_parts(symmetric,
                    {fnma(even.cosine.second, re_w2, even.cosine.first) * scale,
                     fma(odd.sine.second, s_squared, odd.sine.first) * sy * scale},
                    {even.sine.second * (sx + sx) * sy * scale,
                     fnma(odd.cosine.second, s_squared, odd.cosine.first) * sx * scale});
}

XSIMD_INLINE RimTransform sum(const SemicircleSeries& series, const Pack& sx, const Pack& sy) {
  return series.symmetric ? sum_orders<true>(series, sx, sy) : sum_orders<false>(series, sx, sy);
}

}  // namespace
}  // namespace pifa_fast::detail
