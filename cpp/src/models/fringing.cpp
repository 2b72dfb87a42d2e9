#include "models/fringing.hpp"

#include <cmath>

#include "math/quadrature.hpp"
#include "math/roots.hpp"
#include "runtime/errors.hpp"

namespace pifa_fast::detail {
namespace {

double reaction(const Antenna& antenna, const Mode& mode, double k) {
  return antenna.height / (2 * pi) * mode.rim_reaction(k, filament_radius(antenna));
}

double solved(const std::optional<double>& root, const Antenna& antenna) {
  if (!root) {
    reject("height",
           "small beside the plate and the wavelength for the fringing field to have a solution "
           "(lower it, or use CavityModel and turn fringing off)",
           show(antenna.height));
  }
  return *root;
}

}  // namespace

// b = h/(πe)·e^{−τ}. With r = t/h the thick edge's τ is ln(1 + r/2) + (r/2)·ln(1 + 2/r).
double filament_radius(const Antenna& antenna) {
  const double half = antenna.thickness / antenna.height / 2;
  const double tau = half < 1e-300 ? 0 : std::log1p(half) + half * std::log1p(1 / half);
  return antenna.height / pi * std::exp(-1 - tau);
}

// Λ = (h/π)[ε_r(ln 2π − 2S) − ln 2π] with S = Σ(−δ)ᵐ ln m. That series is slow for large ε_r, so it
// is summed under ln m = ∫(e^{−t} − e^{−mt})/t dt: S = δ²/(1 + δ) ∫(1 − e^{−t})/(t(eᵗ + δ)) dt.
double substrate_extension(const Antenna& antenna) {
  const double delta = (antenna.eps_r - 1) / (antenna.eps_r + 1);
  const double sum = delta * delta / (1 + delta) * integrate(graded_rule(40, 2, 2), [&](double t) {
                       return -std::expm1(-t) / (t * (std::exp(t) + delta));
                     });
  return antenna.height / pi * ((antenna.eps_r - 1) * std::log(2 * pi) - 2 * antenna.eps_r * sum);
}

double edge_extension(const Antenna& antenna) {
  const auto shortfall = [&](double growth) {
    const auto mode = make_mode(antenna.plate, {}, growth);
    const double k = mode->wavenumber();
    const RimIntegrals rim = mode->rim_integrals();
    return reaction(antenna, *mode, k) / (rim.slope - k * k * rim.value) - growth;
  };
  return solved(find_falling_root(shortfall, antenna.height, 2, 30), antenna);
}

// A = k₁² − ε_r k² + X − k²ΛU − Δ(T − ε_r k²U)
double resonant_wavenumber(const Antenna& antenna, const Mode& mode, double growth) {
  const RimIntegrals rim = mode.rim_integrals();
  const double stiffness = mode.wavenumber() * mode.wavenumber() - growth * rim.slope;
  const double mass =
      antenna.eps_r * (1 - growth * rim.value) + substrate_extension(antenna) * rim.value;
  const auto real_part = [&](double k) {
    return stiffness - k * k * mass + reaction(antenna, mode, k);
  };
  const double start = mode.wavenumber() / std::sqrt(antenna.eps_r);
  return solved(find_falling_root(real_part, start, 1.05, 15), antenna);
}

}  // namespace pifa_fast::detail
