// The parts of a rectangle's grown cavity that its modes, statics and maps share.
#pragma once

#include <optional>

#include "shapes/cavity.hpp"

namespace pifa_fast::detail {

/// |x| ≤ width/2, start ≤ y ≤ end. The wall at `start` is shorted or open, and the others are open.
struct CavityBox {
  double width, start, end;
  bool shorted;

  double length() const { return end - start; }
  /// From 0 to π across the box.
  double angle(double x) const { return pi * (x / width + 0.5); }
  /// The part of the Green's function that does not vary with x.
  double level_green(double y, double source_y) const;
  /// As Cavity::regular_green.
  double regular_green(Point at, Point source) const;
};

/// A shorting strip on y = 0. With t from −1 to 1 across it, it carries T_n(t)/(π√(1 − t²)).
class Strip {
 public:
  Strip(const CavityBox& box, double middle, double half_width, double highest);

  std::size_t currents() const { return tests_.columns(); }
  /// Appends the static potential of each current.
  void append_potentials(Point at, Vector& values) const;
  /// [f, currents]: the integral of each function against each current.
  Matrix moments(const std::function<Vector(Point)>& functions) const;
  /// [currents, m]: the same of cos(m·angle), for m < count.
  Matrix harmonics(std::size_t count) const;

 private:
  CavityBox box_;
  double middle_, half_width_;
  Vector nodes_;  // x
  Matrix tests_;  // [nodes, currents]
};

/// ψ = scale·cos(m·angle)·cos(κ_l(end − y)).
struct BoxMode {
  std::size_t m, l;
  double scale;
};

struct RectangleModes {
  Rectangle plate;
  CavityBox box;
  Vector q, kappa;  // mπ/width, and (l + ½)π/length if shorted or else lπ/length
  std::vector<BoxMode> modes;
  std::optional<Strip> strip;

  Vector mode_values(Point at) const;
  /// As Cavity::sample.
  Vector values_at(Point at) const;
};

void map_rectangle(const RectangleModes& cavity, const FeedForm& form, const Values& x,
                   const Values& y, Complex* out);

/// Adds the strip's part of that map, at places that are on the plate or NaN.
void add_strip_map(const RectangleModes& cavity, const FeedForm& form, const Vector& x,
                   const Vector& y, Complex* out);

}  // namespace pifa_fast::detail
