// A reduced-basis model of a structure's currents over a whole band: a few real basis vectors, and
// the Galerkin projection of M on them. See "Sweeps" in docs/full-wave.md.
#pragma once

#include "fullwave/operator.hpp"
#include "fullwave/reduced_equations.hpp"
#include "mesh/mesh.hpp"
#include "pifa_fast/parts.hpp"

namespace pifa_fast::detail::fullwave {

class Response {
 public:
  /// The basis is [basis vector, function].
  Response(std::shared_ptr<const Mesh> mesh, Terms terms, Matrix basis, ReducedEquations reduced);

  const Mesh& mesh() const { return *mesh_; }
  Interval span() const { return terms_.span; }

  /// [port, port], in siemens.
  ComplexVector admittance(double k) const;
  /// Of every function, with these volts across the ports.
  ComplexVector currents(double k, const ComplexVector& volts) const;
  Losses losses(double k, const ComplexVector& volts) const;

 private:
  std::shared_ptr<const ReducedSolution> solved(double k) const;
  /// Of the basis vectors, in amperes.
  ComplexVector amplitudes(double k, const ComplexVector& volts) const;

  std::shared_ptr<const Mesh> mesh_;
  Terms terms_;
  Matrix basis_;
  ReducedEquations reduced_;
  Latest<double, std::shared_ptr<const ReducedSolution>> latest_;
};

}  // namespace pifa_fast::detail::fullwave
