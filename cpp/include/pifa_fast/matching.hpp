// How well an impedance z matches a line of real impedance z0. A NaN z gives NaN.
#pragma once

#include "pifa_fast/constants.hpp"

namespace pifa_fast {

/// Γ = (z − z0)/(z + z0).
Complex reflection_coefficient(Complex z, double z0 = 50);

/// −20·log₁₀|Γ|: positive for a passive load.
double return_loss_db(Complex z, double z0 = 50);

/// (1 + |Γ|)/|1 − |Γ||.
double vswr(Complex z, double z0 = 50);

/// −10·log₁₀(1 − |Γ|²). NaN for a negative resistance.
double mismatch_loss_db(Complex z, double z0 = 50);

}  // namespace pifa_fast
