// With V = s(x)·t(y):
//   N_x = −∫s e^{jux} dx · t(L)e^{jvL}                              (the end slot)
//   N_y = [s(W/2)e^{juW/2} − s(−W/2)e^{−juW/2}] · ∫t e^{jvy} dy     (the side slots)
// Each factor is an entire function of u or v, and is stored as its Chebyshev interpolant. The
// kernel then meets no removable singularity, and costs the same for any illumination.
#include <algorithm>

#include "math/bessel.hpp"
#include "math/chebyshev.hpp"
#include "math/sinc.hpp"
#include "radiation/series.hpp"
#include "radiation/spectrum.hpp"

namespace pifa_fast::detail {
namespace {

Complex phasor(double angle) { return {std::cos(angle), std::sin(angle)}; }

/// ∫profile(s) e^{jus} ds over |s − middle| ≤ half.
Complex transform(const Profile& profile, double middle, double half, double u) {
  Complex sum = 0;
  for (const Wave& wave : profile.waves) {
    const Complex centred = Complex(wave.cosine, wave.sine) * phasor(-wave.rate * middle);
    const double below = sinc((u - wave.rate) * half), above = sinc((u + wave.rate) * half);
    sum += Complex(centred.real() * (below + above), centred.imag() * (below - above));
  }
  return half * sum * phasor(u * middle);
}

class RectangleSpectrum final : public SeriesSpectrum<RectangleSeries> {
 public:
  RectangleSpectrum(const RectangleRim& rim, double top_wavenumber)
      : SeriesSpectrum(top_wavenumber, std::hypot(rim.width / 2, rim.length),
                       std::hypot(rim.width, rim.length)) {
    const double half_width = rim.width / 2;
    const double end_voltage = rim.along(rim.length);
    const double side_voltage = rim.side_slots ? rim.across(half_width) : 0;
    const double radians = top() * std::max(half_width, rim.length);
    const int order = negligible_order(radians);
    const ChebyshevGrid grid(static_cast<std::size_t>(std::max(order + 1, 4) / 2) * 2);
    terms_.resize(grid.size());

    // A real part is even and an imaginary part odd, so the positive nodes count twice.
    for (std::size_t j = 0; j < grid.size() / 2; ++j) {
      const double u = top() * grid.node(j);
      const Complex end_across = transform(rim.across, 0, half_width, u);
      const Complex side_across = 2 * side_voltage * phasor(u * half_width);
      const Complex end_along = -end_voltage * phasor(u * rim.length);
      const Complex side_along = transform(rim.along, rim.length / 2, rim.length / 2, u);
      const Complex across = rim.symmetric ? Complex(end_across.real(), side_across.imag())
                                           : Complex(side_across.real(), end_across.imag());
      for (std::size_t n = 0; n < grid.size(); ++n) {
        const double weight = 2 * grid.weight(n, j);
        const auto part = [&](Complex value) {
          return weight * (n % 2 == 0 ? value.real() : value.imag());
        };
        terms_[n].across += part(across);
        terms_[n].along_even += part(rim.symmetric ? end_along : side_along);
        terms_[n].along_odd += part(rim.symmetric ? side_along : end_along);
      }
    }
    const bool powers = radians <= most_radians_for_powers;
    if (powers) convert_terms_to_powers(terms_.data(), terms_.size());
    series_ = {terms_.data(), terms_.size() / 2, powers, rim.symmetric};
  }

 private:
  std::vector<RectangleTerm> terms_;
};

}  // namespace

std::shared_ptr<const Spectrum> make_spectrum(const RectangleRim& rim, double top) {
  return std::make_shared<RectangleSpectrum>(rim, top);
}

}  // namespace pifa_fast::detail
