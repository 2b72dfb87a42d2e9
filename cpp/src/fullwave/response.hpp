// A structure's currents over a whole band, as a few real shapes and the small equations for
// their amplitudes. See "Sweeps" in docs/full-wave.md.
#pragma once

#include "fullwave/equations.hpp"
#include "math/symmetric_factors.hpp"

namespace pifa_fast::detail::fullwave {

class Response {
 public:
  /// `factors` are those of the band's `factored_at`.
  Response(std::shared_ptr<const Mesh> mesh, const Band& band, const Equations& equations,
           const BorderedFactors<double>& factors);

  const Mesh& mesh() const { return *mesh_; }
  const Band& band() const { return band_; }

  /// [port, port], in siemens.
  ComplexVector admittance(double k) const;
  /// Of every function, with these volts across the ports.
  ComplexVector currents(double k, const ComplexVector& volts) const;

 private:
  struct Block;
  struct Solved;

  std::size_t size() const { return shapes_.rows(); }
  /// With at least the first `fewest` shapes.
  Solved solved(const ComplexVector& weights, std::size_t fewest) const;
  /// The drive less M times the currents so far, over their norm, as complex rows
  /// [function, sample and port].
  Matrix residuals(const std::vector<Block>& blocks, const Vector& samples) const;
  /// [function, new shape]: the largest parts of these columns that the shapes lack, if any is over
  /// `tolerance`.
  Matrix new_shapes(Matrix columns, double tolerance);
  Block add_shapes(const Matrix& added, const Equations& equations);

  std::shared_ptr<const Mesh> mesh_;
  Band band_;
  double tolerance_;
  std::size_t weighty_ = 0;  // the shapes after these are slight corrections
  Matrix shapes_;            // [shape, function], orthonormal
  Matrix terms_;             // [shape and term of M, shape or port], as SmallSystem has them
};

}  // namespace pifa_fast::detail::fullwave
