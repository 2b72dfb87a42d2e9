// The radiation resistance matrix as a product, R = SᵀS, which no rounding makes indefinite.
#pragma once

#include "radiation/current_moments.hpp"

namespace pifa_fast::detail {

/// S, as [row, function]. With N = ∫f·e^{jk r̂·r}, R is ηk²/16π²·∮N_⊥†·N_⊥ dΩ, and the rows are the
/// real and imaginary parts of N_θ and N_φ at the nodes of a rule for that integral.
Matrix radiation_rows(const CurrentShares& currents, std::size_t functions, double k,
                      bool on_infinite_ground);

}  // namespace pifa_fast::detail
