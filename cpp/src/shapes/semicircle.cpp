// V = J_n(χρ/a)/J_n(χ) · sin nφ, with χ the m-th zero of J_n′.
#include <stdexcept>

#include "math/bessel.hpp"
#include "math/chebyshev.hpp"
#include "math/quadrature.hpp"
#include "runtime/parallel.hpp"
#include "shapes/even_map.hpp"
#include "shapes/map_kernels.hpp"
#include "shapes/mode.hpp"
#include "shapes/outline.hpp"

namespace pifa_fast::detail {
namespace {

class SemicircleMode final : public Mode {
 public:
  SemicircleMode(const Semicircle& plate, ModeIndex index, double growth)
      : plate_(plate),
        radius_(plate.radius + growth),
        n_(index.n),
        chi_(bessel_j_derivative_zero(index.n, index.m)),
        rim_bessel_(bessel_j(n_, chi_)) {}

  double wavenumber() const override { return chi_ / radius_; }

  RimIntegrals rim_integrals() const override {
    const double value = radius_ * pi / 2 / squared_voltage_integral();
    return {value, value * n_ * n_ / (radius_ * radius_)};
  }

  // Points an angle δ apart are 2a sin(δ/2) apart, and t̂·t̂′ = cos δ.
  double rim_reaction(double k, double b) const override {
    const double ka = k * radius_;
    const double sum = integrate(graded_rule(pi, b / radius_, ka + n_ + 1), [&](double delta) {
      const Overlaps overlaps(n_, pi, delta);
      const double chord = 2 * radius_ * std::sin(delta / 2);
      return (n_ * n_ * overlaps.cosines - ka * ka * std::cos(delta) * overlaps.sines) *
             reactive_kernel(k, b, chord * chord);
    });
    return sum / squared_voltage_integral();
  }

  double voltage(double x, double y) const override {
    // Folded to x ≥ 0, so that the short is at exactly 0 V on both sides.
    const double mirror = x < 0 && n_ % 2 == 0 ? -1 : 1;
    return mirror * bessel_j(n_, wavenumber() * std::hypot(x, y)) / rim_bessel_ *
           std::sin(n_ * std::atan2(y, std::abs(x)));
  }

  // Lommel's integral.
  double squared_voltage_integral() const override {
    return pi / 4 * radius_ * radius_ * (1 - n_ * n_ / (chi_ * chi_));
  }

  Rim rim() const override { return SemicircleRim{radius_, n_}; }

  void map_squared_voltage(const Values& x, const Values& y, Complex scale,
                           Complex* out) const override {
    fill_even_map(x, radius_, y.size(), out,
                  [&](const Values& rows) { map_each_row(rows, y, scale, out); });
  }

 private:
  void map_each_row(const Values& x, const Values& y, Complex scale, Complex* out) const {
    const std::vector<double> steps = miller_steps(chi_, n_);
    scale /= rim_bessel_ * rim_bessel_;
    const Vector powers = radial_powers();
    const SemicircleMap map{
        powers.data(), powers.size(), steps.data(), steps.size() / 2, static_cast<std::size_t>(n_),
        1 / radius_,   scale.real(),  scale.imag()};
    const auto prepare = [&](Range columns) {
      Vector ys(round_up(columns.size, pack_multiple));
      y.copy(columns.begin, columns.size, ys.data());
      return ys;
    };
    const auto fill = [&](const Vector& ys, Range rows, Range columns) {
      for (std::size_t i = rows.begin; i < rows.end(); ++i) {
        const Reach reach = reach_at(plate_, x[i]);
        dispatch([&](auto path) {
          map_semicircle_row(path, map, {x[i], reach.low, reach.high}, ys.data(), columns.size,
                             reinterpret_cast<double*>(out + i * y.size() + columns.begin));
        });
      }
    };
    parallel_tiles({x.size(), y.size()}, {64, 2048}, 1, prepare, fill);
  }

  /// J_n(χs)/sⁿ = (χ/2)ⁿ Σ (−χ²/4)ᵐ·s²ᵐ/(m!(m + n)!). Empty if its terms would cancel.
  Vector radial_powers() const {
    if (chi_ > most_radians_for_powers) return {};
    Vector powers{std::pow(chi_ / 2, n_) / std::tgamma(n_ + 1)};
    for (int m = 1; std::abs(powers.back()) > 1e-15; ++m) {
      powers.push_back(-powers.back() * chi_ * chi_ / (4 * m * (m + n_)));
    }
    powers.resize(powers.size() / 2 * 2);  // the last one is negligible
    return powers;
  }

  Semicircle plate_;
  double radius_;
  int n_;
  double chi_, rim_bessel_;
};

}  // namespace

std::unique_ptr<Mode> make_mode(const Semicircle& plate, const ModeChoice& choice, double growth) {
  if (choice.illumination) {
    throw std::invalid_argument(
        "illumination shapes a rectangle's end slot and must be left out for a semicircle");
  }
  if (!choice.side_slots) {
    throw std::invalid_argument("side_slots must be true for a semicircle, whose rim is one slot");
  }
  return std::make_unique<SemicircleMode>(plate, checked_index(choice, 1, "semicircle"), growth);
}

}  // namespace pifa_fast::detail
