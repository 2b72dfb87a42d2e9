// From Chebyshev moments to the far field's samples, by e^{jas} = Σ ε_n jⁿ J_n(a) T_n(s). The even
// and the odd orders of each axis are summed apart, so one octant's sums serve all eight.
#pragma once

#include "radiation/current_moments.hpp"
#include "radiation/field_series.hpp"

namespace pifa_fast::detail {

class MomentFields {
 public:
  MomentFields(const CurrentMoments& currents, const SphereGrid& sphere);

  /// Writes one drive's samples for a θ of the upper half, and for its mirror image.
  void write_ring(const Matrix& moments, std::size_t ring, Complex* samples) const;
  std::size_t rings() const { return rings_.size(); }
  double nanoseconds_a_ring() const;

 private:
  /// The real weights of the orders. An odd order's lacks its factor j.
  struct Ring {
    Matrix x;     // [φ of the first quadrant, l]
    Matrix y[2];  // [φ, m/2], for even and odd m
    Matrix z;     // [parity, n]
  };

  SphereGrid sphere_;
  ResolvedAngles steps_;
  std::vector<Ring> rings_;
  ComplexVector shifts_;  // [θ, φ]: the phase of the moments' middle about the sphere's centre
};

}  // namespace pifa_fast::detail
