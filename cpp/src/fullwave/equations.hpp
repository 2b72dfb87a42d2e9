// The method-of-moments matrix M of a mesh over one band: the EFIE with Galerkin testing. A probe
// that is added to the mesh gives it a border, and leaves the rest of it and its factors as they
// are.
#pragma once

#include "fullwave/band.hpp"
#include "fullwave/function_charges.hpp"
#include "fullwave/panels.hpp"
#include "fullwave/statics.hpp"
#include "math/products.hpp"
#include "math/tile_factors.hpp"

namespace pifa_fast::detail::fullwave {

/// A view: all that it is given must outlive it.
class Equations {
 public:
  /// The inner rows, or those of the border.
  struct Rows {
    const Statics& statics;
    const std::vector<Panel>& panels;
  };

  Equations(const Mesh& mesh, const Band& band, std::vector<Rows> parts);

  /// [all functions, the last part's rows]: M(k) on and above its diagonal, for SymmetricFactors.
  Matrix columns_at(double k) const;
  /// The last part's rows of the sum of the terms with these weights.
  RowWriter rows_with(Vector weights) const;
  /// The last part's rows of a real matrix near M(k), in which each loss counts as a reactance.
  RowWriter real_rows_at(double k) const;
  /// [mode, function]: Bᵀ, where the fields' part of Im M(k) is about −BBᵀ.
  Matrix radiating_modes(double k) const;

  /// [function, term and column]: each term of M times each column of `values`, whose number is a
  /// multiple of four. The entries' sums are in floats if `rounded`.
  Matrix products(const Matrix& values, bool rounded) const;

 private:
  /// One row of `rows_with`, but for the sparse terms.
  void write_row(std::size_t row, const Vector& weights, double* out) const;
  Matrix potential_products(const Matrix& values) const;

  const Mesh& mesh_;
  const Band& band_;
  std::vector<Rows> parts_;
  FunctionCharges charges_;
  Matrix dipoles_, weighted_dipoles_;  // [6, functions] and [functions, 6]: the term's factors
};

}  // namespace pifa_fast::detail::fullwave
