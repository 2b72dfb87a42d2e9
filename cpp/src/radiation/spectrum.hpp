// N(u, v) = ∫rim V t̂ e^{j(ux + vy)} ds: the one part of a far field that depends on the shape.
#pragma once

#include <functional>
#include <memory>

#include "pifa_fast/constants.hpp"
#include "radiation/field_kernels.hpp"
#include "runtime/caches.hpp"
#include "shapes/rim.hpp"

namespace pifa_fast::detail {

/// N for u² + v² ≤ top². It depends on the frequency only through (u, v), so one spectrum serves
/// every lower frequency too.
class Spectrum {
 public:
  /// The Bessel recurrence divides by top·reach, so the top is raised to keep it above this.
  static constexpr double least_radians = 1e-6;

  virtual ~Spectrum() = default;

  // The kernels' (sx, sy) is (u, v)/top.
  virtual void evaluate(const FieldAtAngles& job) const = 0;
  virtual void evaluate(const FieldOnRing& job) const = 0;
  virtual void evaluate(const IntensityAtCosines& job) const = 0;

  double top() const { return top_; }
  /// How far the rim reaches from the origin, and how far its points lie apart.
  double reach() const { return reach_; }
  double diameter() const { return diameter_; }
  /// A rough cost of one direction.
  virtual double nanoseconds() const { return 4 + top_ * reach_ / 2; }
  /// How closely a grid must follow it, as a share of its peak; or 0 for to rounding.
  virtual double grid_tolerance() const { return 0; }
  /// Whether the intensity is even in u and in v, as that of one real mode is.
  virtual bool symmetric() const { return true; }
  /// 1 if N_x is even in u and N_y odd, −1 for the reverse, and 0 for neither.
  virtual int parity() const = 0;

 protected:
  Spectrum(double top, double reach, double diameter);

 private:
  double top_, reach_, diameter_;
};

/// A shape's spectrum derives from this, owns the coefficients, and points `series_` at them.
template <class Series>
class SeriesSpectrum : public Spectrum {
 public:
  SeriesSpectrum(const SeriesSpectrum&) = delete;
  SeriesSpectrum& operator=(const SeriesSpectrum&) = delete;

  void evaluate(const FieldAtAngles& job) const final { run(job); }
  void evaluate(const FieldOnRing& job) const final { run(job); }
  void evaluate(const IntensityAtCosines& job) const final { run(job); }
  int parity() const final { return series_.parity(); }

 protected:
  using Spectrum::Spectrum;
  Series series_{};

 private:
  template <class Job>
  void run(const Job& job) const {
    dispatch([&](auto path) { FieldKernels<decltype(path)::simd, Series>::run(series_, job); });
  }
};

inline Projection projection(Complex factor, Complex* e_theta, Complex* e_phi) {
  return {factor.real(), factor.imag(), reinterpret_cast<double*>(e_theta),
          reinterpret_cast<double*>(e_phi)};
}

std::shared_ptr<const Spectrum> make_spectrum(const RectangleRim& rim, double top);
std::shared_ptr<const Spectrum> make_spectrum(const SemicircleRim& rim, double top);
std::shared_ptr<const Spectrum> make_spectrum(const Rim& rim, double top);

/// The spectra of one rim. That of the resonance, which most calls ask for, is kept, and so is the
/// latest other one.
class RimSpectra {
 public:
  RimSpectra(Rim rim, double resonance)
      : rim_(std::move(rim)),
        resonance_(resonance),
        resonant_(make_spectrum(rim_, wavenumber(resonance))) {}

  std::shared_ptr<const Spectrum> up_to(double frequency) const {
    if (frequency == resonance_) return resonant_;
    return latest_.get(frequency, [&] { return make_spectrum(rim_, wavenumber(frequency)); });
  }

 private:
  Rim rim_;
  double resonance_;
  std::shared_ptr<const Spectrum> resonant_;
  Latest<double, std::shared_ptr<const Spectrum>> latest_;
};

inline Complex one_volt(double) { return 1; }

/// A rim voltage as a model drives it.
struct Source {
  std::shared_ptr<const Spectrum> spectrum;
  std::function<Complex(double frequency)> amplitude;

  /// jkA/2π, which turns N into a field.
  Complex field_factor(double frequency) const {
    const Complex scaled = amplitude(frequency) * (frequency / speed_of_light);
    return {-scaled.imag(), scaled.real()};
  }
};

}  // namespace pifa_fast::detail
