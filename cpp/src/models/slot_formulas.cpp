#include "models/slot_formulas.hpp"

#include <algorithm>
#include <cmath>

#include "math/quadrature.hpp"
#include "math/sinc.hpp"
#include "math/trig_integrals.hpp"
#include "models/fringing.hpp"

namespace pifa_fast::detail {
namespace {

using std::pow;
constexpr double eta = free_space_impedance;

double squared(double x) { return x * x; }

// Z = η/2π·ln(F/u + √(1 + 4/u²)) of a thin strip in air, u = W/h.
double impedance_in_air(double u) {
  const double f = 6 + (2 * pi - 6) * std::exp(-pow(30.666 / u, 0.7528)), r = 4 / (u * u);
  return eta / (2 * pi) * std::log1p(f / u + r / (1 + std::sqrt(1 + r)));
}

double thin_eps_effective(double u, double eps_r) {
  // Below this the fit turns round, and would pass ε_r.
  u = std::max(u, 1e-4);
  const double a = 1 + std::log((pow(u, 4) + squared(u / 52)) / (pow(u, 4) + 0.432)) / 49 +
                   std::log1p(pow(u / 18.1, 3)) / 18.7;
  const double b = 0.564 * pow((eps_r - 0.9) / (eps_r + 3), 0.053);
  return (eps_r + 1) / 2 + (eps_r - 1) / 2 * pow(1 + 10 / u, -a * b);
}

// πηG = (w Si w + sin w/w + cos w − 2)(1 − s²/24) + (s²/12)(1/3 + cos w/w² − sin w/w³).
double aperture_conductance(double w, double s) {
  double thin = 0, thick = 0;
  if (w < 2) {  // where both brackets cancel, and their Taylor series do not
    double term = -1;
    for (int n = 1; n <= 12; ++n) {
      term *= -w * w / (2 * n * (2 * n + 1));
      thin += 2 * term / (2 * n - 1);
      thick += term / (2 * n + 3);
    }
  } else {
    thin = w * trig_integrals(w).si + sinc(w) + std::cos(w) - 2;
    thick = 1.0 / 3 + (std::cos(w) - sinc(w)) / (w * w);
  }
  // Far outside its range the expansion in s would turn negative.
  return std::max(thin * (1 - s * s / 24) + s * s / 12 * thick, 0.0) / (pi * eta);
}

double voltage_source_conductance(double wavelengths, double piece) {
  if (piece <= 0.35) return wavelengths * wavelengths / 90;
  return wavelengths / 120 - (piece <= 2 ? 1 / (60 * pi * pi) : 0);
}

/// ∫f(μ)(1 − μ²) dμ over [−1, 1], for an even f that turns by at most `radians` per unit.
template <class Function>
double over_cones(double radians, Function&& f) {
  return 2 *
         integrate(graded_rule(1, 1, radians), [&](double mu) { return f(mu) * (1 - mu * mu); });
}

// G = k²/(4πη) ∫|F(kμ)|²(1 − μ²) dμ, with F(v) = ∫₀ᴸ sin(πy/2L) e^{jvy} dy.
double quarter_wave_conductance(double kl) {
  return kl * kl / (16 * pi * eta) * over_cones(kl, [&](double mu) {
           return squared(sinc(kl * mu / 2 + pi / 4)) + squared(sinc(kl * mu / 2 - pi / 4));
         });
}

// The induced-EMF impedance at the current maximum of a dipole x = kl long, of radius a =
// thinness·l.
Complex dipole_impedance(double x, double thinness) {
  const TrigIntegrals once = trig_integrals(x), twice = trig_integrals(2 * x);
  const double sine = std::sin(x), cosine = std::cos(x), si = 2 * once.si - twice.si;
  // The closed form cancels for a short dipole: there, ∫(cos(xμ/2) − cos(x/2))²/(1 − μ²) dμ.
  const auto pattern = [&](double mu) {
    return squared(x * x / 8 * sinc(x * (1 + mu) / 4) * sinc(x * (1 - mu) / 4));
  };
  const double resistance = x < 1.5
                                ? over_cones(x, pattern)
                                : once.cin + (cosine * (2 * once.cin - twice.cin) - sine * si) / 2;
  const double ci = 2 * once.ci - twice.ci - trig_integrals(2 * x * thinness * thinness).ci;
  return eta / (2 * pi) * Complex(resistance, once.si + (cosine * si - sine * ci) / 2);
}

double hammerstad_extension(double u, double eps) {
  return 0.412 * (eps + 0.3) * (u + 0.264) / ((eps - 0.258) * (u + 0.8));
}

double kirschning_extension(double u, double eps, double eps_r) {
  const double xi1 = 0.434907 * (pow(eps, 0.81) + 0.26) / (pow(eps, 0.81) - 0.189) *
                     (pow(u, 0.8544) + 0.236) / (pow(u, 0.8544) + 0.87);
  const double xi2 = 1 + pow(u, 0.371) / (2.358 * eps_r + 1);
  const double xi3 = 1 + 0.5274 * std::atan(0.084 * pow(u, 1.9413 / xi2)) / pow(eps, 0.9236);
  const double xi4 =
      1 + 0.0377 * std::atan(0.067 * pow(u, 1.456)) * (6 - 5 * std::exp(0.036 * (1 - eps_r)));
  const double xi5 = 1 - 0.218 * std::exp(-7.5 * u);
  return xi1 * xi3 * xi5 / xi4;
}

}  // namespace

// Thickness widens the strip: by `in_air` with no substrate, and by less on one.
Microstrip hammerstad_jensen(const Strip& strip) {
  const double u = strip.width / strip.height, t = strip.thickness / strip.height;
  const double reach = 4 * std::exp(1.0) * squared(std::tanh(std::sqrt(6.517 * u)));
  const double in_air = t < 1e-200 ? 0 : t / pi * std::log1p(reach / t);
  const double wide = u + in_air * (1 + 1 / std::cosh(std::sqrt(strip.eps_r - 1))) / 2;
  const double eps = thin_eps_effective(wide, strip.eps_r), z = impedance_in_air(wide);
  return {z / std::sqrt(eps), eps * squared(impedance_in_air(u + in_air) / z)};
}

double end_conductance(EndSlot method, double width, double height, double k, double piece_k) {
  if (method == EndSlot::voltage_source) {
    return voltage_source_conductance(k * width / (2 * pi), piece_k * width / (2 * pi));
  }
  // The far field of a uniform line source integrates to the aperture's formula with no height.
  return aperture_conductance(k * width, method == EndSlot::aperture ? k * height : 0);
}

Complex side_admittance(SideSlot method, double length, double height, double k) {
  if (method == SideSlot::cavity) return quarter_wave_conductance(k * length);
  return 2 / (eta * eta) * dipole_impedance(2 * k * length, height / (8 * length));
}

OpenEnd::OpenEnd(Extension method, const Strip& strip, double length)
    : method_(method), strip_(strip) {
  const double u = strip.width / strip.height, eps = hammerstad_jensen(strip).eps_effective;
  if (method == Extension::hammerstad) {
    fixed_extension_ = strip.height * hammerstad_extension(u, eps);
  } else if (method == Extension::kirschning) {
    fixed_extension_ = strip.height * kirschning_extension(u, eps, strip.eps_r);
  } else if (method == Extension::fringing) {
    fixed_extension_ = edge_extension(
        Antenna{Rectangle{length, strip.width}, strip.height, 1, 0, infinity, strip.thickness});
  }
}

double OpenEnd::extension(double k) const {
  if (method_ != Extension::wiener_hopf) return fixed_extension_;
  const double kh = k * strip_.height;
  return strip_.height * (0.95 / (1 + 0.85 * kh) - 0.075 * (strip_.eps_r - 2.45) / (1 + 10 * kh));
}

}  // namespace pifa_fast::detail
