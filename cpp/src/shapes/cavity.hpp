// All the modes of a grown cavity up to some wavenumber. The modal model sees a shape only
// through this interface.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>

#include "math/matrix.hpp"
#include "pifa_fast/antenna.hpp"
#include "pifa_fast/views.hpp"
#include "shapes/rim_moments.hpp"

namespace pifa_fast::detail {

struct Point {
  double x, y;
};

inline double distance(Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y); }

/// A node of a rule along the rim, with t̂·ds.
struct RimNode {
  Point at;
  Point step;
};

struct AreaNode {
  Point at;
  double area;
};

/// What one square of ground and plate puts in the current's way: their resistance, and ωμ₀h.
struct SquareImpedance {
  double resistance, reactance;

  /// Of a voltage in units of jωμ₀h·1 A. The modes lose in proportion to their electric energy, and
  /// the metal to the magnetic. Re v is the difference of the two.
  Complex ohms(Complex v) const {
    return {resistance * v.real() - reactance * v.imag(), reactance * v.real()};
  }
};

/// Z = probe_resistance + square.ohms(g + φᵀKφ), with φ as `Cavity::sample` gives it.
struct FeedForm {
  ComplexMatrix k;
  SquareImpedance square;
  double probe_radius, probe_resistance;
};

class Cavity {
 public:
  virtual ~Cavity() = default;

  /// Of the orthonormal modes ψ, highest first.
  virtual Vector wavenumbers() const = 0;
  virtual Vector modes_at(Point at) const = 0;
  /// φ: every mode at this point, and then the static potential of each current on a shorting
  /// strip.
  virtual Vector sample(Point at) const { return modes_at(at); }
  /// [φ, currents]: φ averaged over the strip with each current as the weight. Empty with no strip.
  virtual Matrix strip_moments() const { return {}; }

  /// The static Green's function Σψψ′/k² of all modes but the constant one, plus ln(distance)/2π.
  virtual double regular_green(Point at, Point source) const = 0;

  /// ∫rim weight(q) ψ_iψ_j ds, where q is the wavenumber that both have along an edge.
  virtual Matrix rim_overlaps(const std::function<double(double)>& weight) const = 0;
  /// For each pair i ≥ j a row: ∬ψ_i′ψ_j′ B_m ds ds′ for every m, then ∬(t̂·t̂′)ψ_iψ_j B_m ds ds′.
  virtual Matrix rim_moments(const DistanceBasis& basis) const = 0;

  /// Integrates any mode times a wave of wavenumber k, anticlockwise.
  virtual std::vector<RimNode> rim_rule(double k) const = 0;
  /// Integrates the product of two waves of wavenumber k, to about 1e-9.
  virtual std::vector<AreaNode> area_rule(double k) const = 0;

  virtual double diameter() const = 0;
  /// The y of the middle of the open end.
  virtual double end() const = 0;

  /// out[i, j] = Z at (x_i, y_j), NaN off the plate, and anything where the probe meets the short.
  virtual void map(const FeedForm& form, const Values& x, const Values& y, Complex* out) const = 0;
};

inline constexpr double most_modes = 400;

/// The modes up to the wavenumber `highest`, or null if they are more than `most_modes`.
std::unique_ptr<Cavity> make_cavity(const Rectangle& plate, double growth, double highest);
std::unique_ptr<Cavity> make_cavity(const Semicircle& plate, double growth, double highest);

/// Beside a strip, a probe stands at least its radius from the strip's line, if the plate allows.
inline double probe_y(double length, double y, double radius) {
  return std::max(y, std::min(radius, length));
}

/// What a wall at y = 0 adds to g beyond its image line, as the probe's current crowds toward it:
/// [acosh(y/r) − ln(2y/r)]/2π.
inline double wall_crowding(double y, double radius) {
  const double ratio = radius / y;
  return std::log((1 + std::sqrt((1 - ratio) * (1 + ratio))) / 2) / (2 * pi);
}

}  // namespace pifa_fast::detail
