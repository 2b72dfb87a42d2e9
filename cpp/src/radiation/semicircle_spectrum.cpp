// With V = sin nφ′ and t̂ = (−sin φ′, cos φ′):
//   V t_x = ½[cos(n + 1)φ′ − cos(n − 1)φ′],   V t_y = ½[sin(n + 1)φ′ + sin(n − 1)φ′].
// The Jacobi-Anger expansion e^{jx cos(φ′−φ)} = Σ ε_p jᵖ J_p(x) cos p(φ′ − φ), ε₀ = 1, ε_p = 2,
// leaves integrals of sines and cosines over 0 ≤ φ′ ≤ π.
#include <vector>

#include "math/bessel.hpp"
#include "radiation/series.hpp"
#include "radiation/spectrum.hpp"

namespace pifa_fast::detail {
namespace {

double cos_cos(int a, int b) { return a != b ? 0 : a == 0 ? pi : pi / 2; }
double sin_sin(int a, int b) { return a != b || a == 0 ? 0 : pi / 2; }
double sin_cos(int a, int b) { return (a + b) % 2 == 0 ? 0 : 2.0 * a / (a * a - b * b); }

// Orders of one parity get only the first two integrals, and the others only the last.
Harmonic harmonic(int n, int p) {
  const double cosine =
      cos_cos(n + 1, p) - cos_cos(n - 1, p) + sin_cos(n + 1, p) + sin_cos(n - 1, p);
  const double sine = sin_sin(n + 1, p) + sin_sin(n - 1, p) + sin_cos(p, n + 1) - sin_cos(p, n - 1);
  const double factor = p == 0 ? 0.5 : p / 2 % 2 == 0 ? 1 : -1;  // ε_p jᵖ/2, less j if p is odd
  return {factor * cosine, factor * sine};
}

class SemicircleSpectrum final : public SeriesSpectrum<SemicircleSeries> {
 public:
  SemicircleSpectrum(const SemicircleRim& rim, double top_wavenumber)
      : SeriesSpectrum(top_wavenumber, rim.radius, 2 * rim.radius),
        steps_(miller_steps(top() * rim.radius, 3)),
        harmonics_(steps_.size()) {
    for (std::size_t p = 0; p < harmonics_.size(); ++p) {
      const Harmonic unit = harmonic(rim.order, static_cast<int>(p));
      harmonics_[p] = {rim.radius * unit.cosine, rim.radius * unit.sine};
    }
    const std::size_t full_pairs = static_cast<std::size_t>(rim.order + 1) / 2 + 1;
    series_ = {steps_.data(), harmonics_.data(), steps_.size() / 2, full_pairs, rim.order % 2 == 1};
  }

 private:
  std::vector<double> steps_;
  std::vector<Harmonic> harmonics_;
};

}  // namespace

std::shared_ptr<const Spectrum> make_spectrum(const SemicircleRim& rim, double top) {
  return std::make_shared<SemicircleSpectrum>(rim, top);
}

}  // namespace pifa_fast::detail
