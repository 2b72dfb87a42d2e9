// With θ and φ both going all the way round, E_θ and E_φ are short double Fourier series.
#pragma once

#include <optional>

#include "math/matrix.hpp"
#include "math/space.hpp"
#include "pifa_fast/field.hpp"
#include "radiation/angles.hpp"

namespace pifa_fast::detail {

/// The directions that fix such a series: θ from 0 to π and φ round a turn, in steps of π/half.
/// The samples are [component, θ, φ]. Their phase is that about `centre`, with no regard to the
/// ground.
struct SphereGrid {
  /// `reach` is the greatest distance of a current, or of its image, from the centre.
  SphereGrid(double wavenumber, Vec3 phase_centre, double reach, bool hides_below);

  double k;
  Vec3 centre;
  bool on_infinite_ground;
  std::size_t half;

  std::size_t count() const { return 2 * half; }
  std::size_t terms() const { return count() - 1; }
  std::size_t size() const { return 2 * (half + 1) * count(); }
  std::size_t index(std::size_t component, std::size_t i, std::size_t j) const {
    return (component * (half + 1) + i) * count() + j;
  }

  /// The steps of a whole turn.
  ResolvedAngles turn() const;
  /// [term, step]: the coefficients of 1, cos, sin, cos 2, ... from the values round a turn.
  Matrix fit() const;
  /// Complex rows [θ, φ] of one component, with θ too round a whole turn.
  Matrix unfolded(const Complex* samples, std::size_t component) const;
};

/// [angle, term]: 1, cos, sin, cos 2, sin 2, ... With `hide`, 0 below the ground.
Matrix harmonics(const ResolvedAngles& angles, std::size_t terms, bool hide);

/// E = −jkη/4π times the part of `moment` across this direction.
Field transverse_field(double k, const Complex* moment, double sin_theta, double cos_theta,
                       double sin_phi, double cos_phi);

class FieldSeries {
 public:
  FieldSeries(const SphereGrid& sphere, const Complex* samples);

  /// Each input holds one value, or one for each direction.
  void scattered(const Values& theta, const Values& phi, FieldOutput out) const;
  void grid(const Values& theta, const Values& phi, FieldOutput out) const;

 private:
  std::pair<Matrix, std::optional<Matrix>> factored_harmonics(const Values& theta,
                                                              Range rows) const;
  /// Takes the phase of some directions from the centre to the origin. `polar(j)` is the place of
  /// the j-th in `down`.
  template <class Polar>
  void move_to_origin(const ResolvedAngles& down, Polar polar, const ResolvedAngles& round,
                      Complex* e_theta, Complex* e_phi) const;

  SphereGrid sphere_;
  Matrix coefficients_[2];  // complex rows [term in φ, term in θ]
  Vector sizes_;            // of each harmonic in θ
};

}  // namespace pifa_fast::detail
