// The radiation resistance matrix as a product, R = SᵀS, which no rounding makes indefinite.
#pragma once

#include "radiation/current_moments.hpp"

namespace pifa_fast::detail {

/// The least that the rule must hold. Rows of one floor are the same directions for all k up to
/// its.
struct RuleFloor {
  double k = 0;
  double order = 0;  // of spherical waves, as far as a double can tell them from 0
};

/// S, as [row, function]. With N = ∫f·e^{jk r̂·r}, R is ηk²/16π²·∮N_⊥†·N_⊥ dΩ, and the rows are the
/// real and imaginary parts of N_θ and N_φ at the nodes of a rule for that integral.
Matrix radiation_rows(const CurrentShares& currents, std::size_t functions, double k,
                      bool on_infinite_ground, RuleFloor floor = {});

}  // namespace pifa_fast::detail
