// The method-of-moments matrix M of a mesh over one band: the EFIE with Galerkin testing. A probe
// that is added to the mesh gives it a border, and leaves the rest of it and its factors as they
// are.
#pragma once

#include "fullwave/band.hpp"
#include "fullwave/panels.hpp"
#include "fullwave/statics.hpp"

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
  /// In doubles it is a real matrix near M, in which each loss counts as a reactance.
  template <class Scalar>
  Matrix columns_at(double k) const;

  /// Each term of M times each column of `values`, whose number is a multiple of
  /// EntryProduct::vectors.
  Matrix products(const Matrix& values) const;
  /// The column of `products` for one of so many vectors.
  static std::size_t column_of(std::size_t vector, std::size_t count, std::size_t term) {
    return term < entry_size ? vector * entry_size + term : term * count + vector;
  }

 private:
  struct Charge {
    std::size_t piece;
    double value;
  };

  /// The real or the imaginary part of a row of M up to its diagonal, but for the sparse terms.
  void write_row(const Panel& panel, std::size_t row, const Vector& weights, double* out) const;
  Matrix potential_products(const Matrix& values) const;

  const Mesh& mesh_;
  const Band& band_;
  std::vector<Rows> parts_;
  std::vector<Charge> charges_;            // by function
  std::vector<std::size_t> first_charge_;  // of each function, and their end
  Matrix dipoles_, weighted_dipoles_;      // [6, functions] and [functions, 6]: the term's factors
};

}  // namespace pifa_fast::detail::fullwave
