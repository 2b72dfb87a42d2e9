// The equations of a region's functions alone, with all the rest of the board folded into them.
#pragma once

#include "structure/moment_matrices.hpp"

namespace pifa_fast::detail::freeform {

struct Folding {
  std::vector<std::size_t> kept;  // the functions that stay
  std::size_t feed;               // a port
  ComplexVector terminations;     // the ohms across each of the other ports
  double top;                     // the highest wavenumber, whose far-field rows all share
  /// The resistance besides that of radiation. Stored energy may count as one.
  fullwave::MomentMatrices::Mixture resistance;
};

/// The Schur complement of the other functions in [Z v; vᵀ 0; S 0], where v drives the feed. Its
/// columns are the kept functions and the feed. Its rows are those, and then the far field's.
Matrix folded(const fullwave::MomentMatrices& matrices, const Folding& folding, double k);

}  // namespace pifa_fast::detail::freeform
