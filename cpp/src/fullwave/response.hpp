// A structure's currents over a whole band, as a few real shapes and the small equations for
// their amplitudes. See "Sweeps" in docs/full-wave.md.
#pragma once

#include "fullwave/equations.hpp"

namespace pifa_fast::detail::fullwave {

class Response {
 public:
  /// `factors` are those of some wavenumber in the band.
  Response(std::shared_ptr<const Mesh> mesh, const Band& band,
           const std::vector<const Panel*>& panels, const BorderedFactors& factors);

  const Mesh& mesh() const { return *mesh_; }
  const Band& band() const { return band_; }

  /// [port, port], in siemens.
  ComplexVector admittance(double k) const;
  /// Of every function, with these volts across the ports.
  ComplexVector currents(double k, const ComplexVector& volts) const;

 private:
  struct Block;

  /// [port, shape]: M⁻¹ times each port's drive.
  ComplexVector amplitudes(double k) const;
  /// The drive less M times the currents so far, as complex rows [function, sample and port].
  Matrix residuals(const std::vector<Block>& blocks, const Vector& samples, Vector& norms) const;
  /// Takes in the largest parts of these vectors that the shapes lack, if over `tolerance`.
  void add_shapes(std::vector<Vector> vectors, double tolerance);
  Block project(Range added, const std::vector<const Panel*>& panels);

  std::shared_ptr<const Mesh> mesh_;
  Band band_;
  std::vector<Vector> shapes_;  // orthonormal
  std::vector<Vector> drives_;  // [shape][port]
  Vector terms_;                // [triangle_index of two shapes, term of M]
};

}  // namespace pifa_fast::detail::fullwave
