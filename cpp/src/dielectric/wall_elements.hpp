// Boundary elements on a prism's outline, for −∇²u + κ²u = source with ∂u/∂n = 0 there.
//
// To the source's potential in the whole plane, with G = K₀(κρ)/2π, the walls add that of a double
// layer μ. With hat functions φ for it, Galerkin's equations are Dμ = b, where b = ∮φ·∂u/∂n and
// D = ∮∮G·(φ′ψ′ + κ²·n·n′·φψ). So the walls add bᵀD⁻¹b′ to the Green's function of two sources.
#pragma once

#include "dielectric/slices.hpp"

namespace pifa_fast::detail::fullwave {

class WallElements {
 public:
  /// The hats are about half as wide as the slices near them. A slice may reach past the outline by
  /// the tolerance.
  WallElements(const Outline& outline, const std::vector<Slice>& slices, double tolerance);

  std::size_t size() const { return size_; }
  /// It may be a little low, where it is over the projection's size.
  double distance_to(const Projection& source) const;

  /// D. With κ = 0 it gains a term for each ring, whose constant μ has no field of its own.
  Matrix stiffness(double decay) const;
  /// Adds b, for a unit charge.
  void add_fluxes(const Projection& source, double decay, double* fluxes) const;

  /// In κρ: further from the walls, a source has no flux through them.
  static constexpr double reach = 6;

 private:
  /// A straight part of the outline between two nodes. An arc has several.
  struct Element {
    Stroke line;
    std::size_t ring, nodes[2];
    double second_hat, slope;  // that of its second node, at its start
  };

  void add_ring(const Ring& ring, const Outline& outline, const std::vector<Slice>& slices);
  /// In place of 0, one whose K₀ is the logarithm to 1e-9.
  double positive(double decay) const { return std::max(decay, 1e-5 / diameter_); }

  double diameter_;
  std::size_t size_ = 0;
  std::vector<Element> elements_;
};

}  // namespace pifa_fast::detail::fullwave
