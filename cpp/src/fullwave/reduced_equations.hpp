// The Galerkin projection of M's terms and of the ports' drives on a few real basis vectors.
#pragma once

#include "math/matrix.hpp"

namespace pifa_fast::detail::fullwave {

struct ReducedSolution {
  std::size_t used;  // of the basis vectors
  Matrix rows;       // as `factor_reduced` leaves them
  ComplexVector inverse_pivots;
  Matrix amplitudes;  // [basis vector, port], complex: M⁻¹ times each port's drive

  /// [port, port]: each drive times M⁻¹ times each.
  ComplexVector reactions() const;
};

struct ReducedEquations {
  std::size_t ports, term_count;
  double tolerance;             // of the sweep that made them
  std::size_t major_count = 0;  // the basis vectors after these are minor corrections
  Matrix terms = {};  // [basis vector and term, basis vector or port], as ReducedSystem has them

  std::size_t size() const { return terms.rows() / term_count; }
  /// With at least the first `fewest` basis vectors.
  ReducedSolution solved(const ComplexVector& weights, std::size_t fewest) const;
  /// Re a†·term·a.
  double quadratic_form(std::size_t term, const ComplexVector& amplitudes) const;
  /// The whole symmetric matrix Σ weight·term.
  Matrix summed(const Vector& weights) const;
};

}  // namespace pifa_fast::detail::fullwave
