// A = LDLᵀ with one frequency in each lane, so there is no pivoting. None is needed: the modes come
// highest first, those above the frequency make a definite block, and the rest all radiate.
#include "models/modal_kernels.hpp"

#include "runtime/batch.simd.hpp"

namespace pifa_fast::detail {
namespace {

struct Pair {
  Batch re, im;
};

XSIMD_INLINE Pair times(const Pair& a, const Pair& b) {
  return {fms(a.re, b.re, a.im * b.im), fma(a.re, b.im, a.im * b.re)};
}

/// start − Σ a[p]·b[p]
XSIMD_INLINE Pair less_products(Pair start, const Pair* a, const Pair* b, std::size_t count) {
  Pair crossed{Batch(0.0), Batch(0.0)};
  for (std::size_t p = 0; p < count; ++p) {
    start = {fnma(a[p].re, b[p].re, start.re), fnma(a[p].re, b[p].im, start.im)};
    crossed = {fma(a[p].im, b[p].im, crossed.re), fnma(a[p].im, b[p].re, crossed.im)};
  }
  return {start.re + crossed.re, start.im + crossed.im};
}

class Factors {
 public:
  Factors(const ModalSeries& series, double* scratch)
      : series_(series),
        lower_(reinterpret_cast<Pair*>(scratch)),
        inverse_(lower_ + start(series.modes)),
        scaled_(inverse_ + series.modes),
        solution_(scaled_ + series.modes),
        radiation_(reinterpret_cast<Batch*>(solution_ + series.modes)),
        chebyshev_(radiation_ + start(series.modes)) {}

  void assemble(Batch k, Batch loss) {
    const Batch ratio = k / series_.top, t = fms(ratio + ratio, ratio, Batch(1.0));
    const std::size_t terms = series_.terms;
    chebyshev_[0] = 1.0;
    chebyshev_[1] = t;
    for (std::size_t n = 2; n < terms; ++n) {
      chebyshev_[n] = fms(t + t, chebyshev_[n - 1], chebyshev_[n - 2]);
    }
    const Batch cube = k * k * k;
    for (std::size_t entry = 0; entry < start(series_.modes); ++entry) {
      const double* row = series_.entries + entry * series_.stride;
      Batch re(row[0]), im(row[terms]);
      for (std::size_t n = 1; n < terms; ++n) {
        re = fma(Batch(row[n]), chebyshev_[n], re);
        im = fma(Batch(row[terms + n]), chebyshev_[n], im);
      }
      radiation_[entry] = cube * im;
      lower_[entry] = {re, radiation_[entry]};
    }
    for (std::size_t i = 0; i < series_.modes; ++i) lower_[start(i) + i].im += loss;
  }

  void add(const double* entries) {
    for (std::size_t entry = 0; entry < start(series_.modes); ++entry) {
      lower_[entry].re += load(entries + entry * ModalSweep::size);
    }
  }

  /// With y = L⁻¹·drive, the response is Σ y²/D.
  Pair factor(const double* drive) {
    Pair response{Batch(0.0), Batch(0.0)};
    for (std::size_t i = 0; i < series_.modes; ++i) {
      Pair* row = lower_ + start(i);
      for (std::size_t j = 0; j < i; ++j) {
        scaled_[j] = less_products(row[j], scaled_, lower_ + start(j), j);
        row[j] = times(scaled_[j], inverse_[j]);
      }
      const Pair pivot = less_products(row[i], scaled_, row, i);
      const Batch scale = 1.0 / fma(pivot.re, pivot.re, pivot.im * pivot.im);
      inverse_[i] = {pivot.re * scale, -pivot.im * scale};
      solution_[i] =
          less_products({load(drive + i * ModalSweep::size), Batch(0.0)}, row, solution_, i);
      const Pair term = times(times(solution_[i], solution_[i]), inverse_[i]);
      response = {response.re + term.re, response.im + term.im};
    }
    return response;
  }

  Batch radiated() {
    for (std::size_t i = 0; i < series_.modes; ++i) solution_[i] = times(solution_[i], inverse_[i]);
    for (std::size_t i = series_.modes; i-- > 0;) {
      for (std::size_t j = 0; j < i; ++j) {
        solution_[j] = less_products(solution_[j], lower_ + start(i) + j, solution_ + i, 1);
      }
    }
    Batch sum(0.0);
    for (std::size_t i = 0; i < series_.modes; ++i) {
      const Batch* row = radiation_ + start(i);
      Pair inner{0.5 * row[i] * solution_[i].re, 0.5 * row[i] * solution_[i].im};
      for (std::size_t j = 0; j < i; ++j) {
        inner = {fma(row[j], solution_[j].re, inner.re), fma(row[j], solution_[j].im, inner.im)};
      }
      sum = fma(inner.re, solution_[i].re, fma(inner.im, solution_[i].im, sum));
    }
    return sum + sum;
  }

 private:
  static std::size_t start(std::size_t row) { return row * (row + 1) / 2; }

  ModalSeries series_;
  Pair *lower_, *inverse_, *scaled_, *solution_;
  Batch *radiation_, *chebyshev_;
};

}  // namespace

template <Simd simd>
void sweep_modes(Path<simd>, ModalSeries series, bool with_power, double* scratch,
                 ModalSweep& sweep) {
  Factors factors(series, scratch);
  for (std::size_t i = 0; i < ModalSweep::size; i += lanes) {
    factors.assemble(load(sweep.k + i), load(sweep.loss + i));
    if (sweep.added) factors.add(sweep.added + i);
    const Pair response = factors.factor(sweep.drive + i);
    store(sweep.response_re + i, response.re);
    store(sweep.response_im + i, response.im);
    if (with_power) store(sweep.radiated + i, factors.radiated());
  }
}

template void sweep_modes(CompiledPath, ModalSeries, bool, double*, ModalSweep&);

}  // namespace pifa_fast::detail
