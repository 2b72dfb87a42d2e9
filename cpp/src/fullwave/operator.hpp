// The method-of-moments matrix M over one band, as a sweep sees it: a sum of fixed real terms with
// complex weights. How the terms are stored is the operator's own affair.
#pragma once

#include <functional>

#include "math/chebyshev.hpp"
#include "math/products.hpp"
#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

struct Terms {
  Interval span;  // of wavenumbers
  std::size_t count;
  /// Of every term, at a wavenumber. It needs no operator to stay alive.
  std::function<ComplexVector(double)> weights;
  std::size_t constant;     // a term whose weight is always −1
  Range metal, dielectric;  // the terms that hold their losses
};

/// The impedance's error is the square of the current's. But a small cell's charge counts for
/// 1/(k·size)² more than its current.
inline double current_tolerance(const Mesh& mesh, double k, double most) {
  return std::clamp(3e-2 * k * mesh.smallest_patch(), 1e-8, most);
}

class Operator {
 public:
  virtual ~Operator() = default;

  virtual const Terms& terms() const = 0;

  /// Each term times each column of `values`, whose number is a multiple of `vectors_together`.
  virtual Matrix products(const Matrix& values) const = 0;
  /// The same, where an error of about 1e-7 does no harm.
  virtual Matrix rough_products(const Matrix& values) const { return products(values); }
  static constexpr std::size_t vectors_together = 4;
  /// The column of `products` for one of so many vectors.
  virtual std::size_t column_of(std::size_t vector, std::size_t count, std::size_t term) const = 0;

  /// M(k) times complex columns.
  virtual Matrix times(double k, const Matrix& columns) const;

  /// Turns complex columns into about M⁻¹ times them, for the M of `factored_at`.
  virtual void precondition(Matrix& columns) const = 0;
  virtual double factored_at() const = 0;
  /// The share of the current that a sweep may miss.
  virtual double tolerance() const = 0;
};

}  // namespace pifa_fast::detail::fullwave
