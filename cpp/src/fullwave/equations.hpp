// The matrix M of a mesh over one band. Wires that are added to the mesh give it a border, and
// leave the rest of it and its factors as they are.
#pragma once

#include <memory>

#include "fullwave/band.hpp"
#include "fullwave/statics.hpp"
#include "math/symmetric_factors.hpp"

namespace pifa_fast::detail::fullwave {

/// Some rows of M without its losses, up to and with their square on the diagonal.
struct Panel {
  Range rows;
  Matrix entries;  // [rows, rows.end()·entry_size]
};

/// The rows of `own`. Any earlier rows are those of `before`.
std::vector<Panel> fill_panels(const Mesh& mesh, const Statics& before, const Statics& own,
                               const Band& band);

/// M(k) with its losses, from the panels' first row on, as complex rows [all functions, those
/// rows]. Only the part on and above the diagonal of M is complete, and the panels' own squares.
Matrix columns_at(const Mesh& mesh, const std::vector<Panel>& panels, const Band& band, double k);

/// `values` is [functions, EntryProduct::vectors]. Each row of the result holds an entry for each
/// vector, and then each vector's product with each of the mesh's losses and energies.
Matrix multiply_terms(const Mesh& mesh, const std::vector<const Panel*>& panels,
                      const Vector& values);

/// Solves a bordered matrix at one wavenumber, given the factors of the rest.
class BorderedFactors {
 public:
  /// `border` is as `columns_at` gives it, and may have no columns.
  BorderedFactors(const SymmetricFactors& inner, Matrix border);

  /// Turns complex rows into M⁻¹ times them.
  void solve(Matrix& rows) const;

 private:
  const SymmetricFactors& inner_;
  Range inner_rows_, border_rows_;
  Matrix solved_;        // A⁻¹B
  ComplexVector schur_;  // C − BᵀA⁻¹B
};

}  // namespace pifa_fast::detail::fullwave
