// A reduced-basis model of a structure's currents over a whole band: a few real basis vectors, and
// the Galerkin projection of M on them. See "Sweeps" in docs/full-wave.md.
#pragma once

#include "fullwave/reduced_equations.hpp"
#include "fullwave/weight_table.hpp"
#include "mesh/mesh.hpp"
#include "pifa_fast/parts.hpp"
#include "radiation/radiator.hpp"

namespace pifa_fast::detail {
class SampledFields;
}

namespace pifa_fast::detail::fullwave {

struct TabulatedTerms {
  WeightTable weights;
  Range metal, dielectric;  // the terms that hold their losses
};

class Response {
 public:
  /// The basis is [basis vector, function].
  Response(std::shared_ptr<const Mesh> mesh, TabulatedTerms terms, Matrix basis,
           ReducedEquations reduced);
  /// It keeps a table of the weights, so that it is the same once it has been stored.
  Response(std::shared_ptr<const Mesh> mesh, const Terms& terms, Matrix basis,
           ReducedEquations reduced)
      : Response(std::move(mesh),
                 TabulatedTerms{WeightTable::of(terms), terms.metal, terms.dielectric},
                 std::move(basis), std::move(reduced)) {}

  const Mesh& mesh() const { return *mesh_; }
  Interval span() const { return terms_.weights.span(); }
  bool is_lossless() const { return terms_.metal.size + terms_.dielectric.size == 0; }

  /// [port, port], in siemens.
  ComplexVector admittance(double k) const;
  /// Of every function, with these volts across the ports.
  ComplexVector currents(double k, const ComplexVector& volts) const;
  Losses losses(double k, const ComplexVector& volts) const;

  static constexpr std::size_t many_directions = 64;
  /// Their far field. It may be told that it is wanted in fewer than `many_directions`.
  std::shared_ptr<const Radiator> radiator(double k, const ComplexVector& volts,
                                           std::size_t directions = SIZE_MAX) const;

 private:
  friend struct ResponseAccess;

  std::shared_ptr<const ReducedSolution> solved(double k) const;
  /// Of the basis vectors, in amperes.
  ComplexVector amplitudes(double k, const ComplexVector& volts) const;
  /// Whether all the ports' far fields are computed together, and kept.
  bool keeps_fields(double k) const;
  /// The weights with which these terms give watts, and 0 for the others.
  Vector loss_weights(double k, Range terms) const;
  /// The Hermitian L for which the port voltages v lose v†·L·v watts in these terms.
  Matrix loss_form(double k, Range terms) const;

  std::shared_ptr<const Mesh> mesh_;
  TabulatedTerms terms_;
  Matrix basis_;
  ReducedEquations reduced_;
  Latest<double, std::shared_ptr<const ReducedSolution>> latest_;
  Latest<double, std::shared_ptr<const SampledFields>> fields_;
  Latest<double, std::shared_ptr<const std::array<Matrix, 2>>> loss_forms_;
  Latest<double, std::shared_ptr<const ComplexVector>> reactions_;
  Latest<bool, double> diameter_;
};

}  // namespace pifa_fast::detail::fullwave
