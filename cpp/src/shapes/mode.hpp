// One standing wave under a plate. Models see a shape only through this interface.
#pragma once

#include <cmath>
#include <memory>
#include <optional>

#include "math/sinc.hpp"
#include "pifa_fast/antenna.hpp"
#include "pifa_fast/views.hpp"
#include "shapes/rim.hpp"

namespace pifa_fast::detail {

struct ModeChoice {
  std::optional<ModeIndex> index = std::nullopt;
  std::optional<Illumination> illumination = std::nullopt;
  bool side_slots = true;
};

/// Rim integrals of the mode ψ scaled to ∫ψ² dA = 1, with ψ′ = dψ/ds.
struct RimIntegrals {
  double value;  // U = ∫ψ² ds
  double slope;  // T = ∫ψ′² ds
};

class Mode {
 public:
  virtual ~Mode() = default;

  // The eigenmode, which an illumination does not change.
  virtual double wavenumber() const = 0;
  virtual RimIntegrals rim_integrals() const = 0;
  /// ∬ [ψ′ψ′ − k²(t̂·t̂′)ψψ] cos(kR)/R ds ds′, with R = √(|r − r′|² + b²).
  virtual double rim_reaction(double k, double b) const = 0;

  // The voltage V, illumination included.
  virtual double voltage(double x, double y) const = 0;
  virtual double squared_voltage_integral() const = 0;  // ∫V² dA
  virtual Rim rim() const = 0;
  /// out[i, j] = scale·V(x_i, y_j)², or NaN off the plate as it was before it grew.
  virtual void map_squared_voltage(const Values& x, const Values& y, Complex scale,
                                   Complex* out) const = 0;
};

/// The mode of the cavity whose open edges lie `growth` outside the plate's.
/// Throws std::invalid_argument if this shape has no such mode.
std::unique_ptr<Mode> make_mode(const Rectangle& plate, const ModeChoice& choice, double growth);
std::unique_ptr<Mode> make_mode(const Semicircle& plate, const ModeChoice& choice, double growth);
std::unique_ptr<Mode> make_mode(const Plate& plate, const ModeChoice& choice, double growth);

// What the shapes share.

/// The chosen index, or (lowest_n, 1), which is the dominant mode.
ModeIndex checked_index(const ModeChoice& choice, int lowest_n, const char* shape);

/// Re e^{−jkR}/R, with R² = distance² + b².
inline double reactive_kernel(double k, double b, double distance_squared) {
  const double r = std::sqrt(distance_squared + b * b);
  return std::cos(k * r) / r;
}

/// For f = cos qs and f = sin qs on [0, ℓ]: 2∫f(s)f(s + d) ds. With these, a double integral
/// along an edge whose kernel depends on |s − s′| = d alone becomes a single one over d.
struct Overlaps {
  double cosines;
  double sines;

  Overlaps(double q, double length, double d) {
    const double rest = length - d, shifted = std::cos(q * d);
    const double ends = std::cos(q * length) * sinc(q * rest);
    cosines = rest * (shifted + ends);
    sines = rest * (shifted - ends);
  }
};

}  // namespace pifa_fast::detail
