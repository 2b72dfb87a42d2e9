// What the field outside the rim does to a cavity: see "Fringing" in docs/theory.md.
#pragma once

#include "pifa_fast/antenna.hpp"
#include "shapes/mode.hpp"

namespace pifa_fast::detail {

/// b, the radius of the filament that stores the same energy as the open edge.
double filament_radius(const Antenna& antenna);

/// Λ, the edge capacitance that the substrate adds, as a length.
double substrate_extension(const Antenna& antenna);

/// Δ, the fixed point of Δ = Re X₁₁/(T₁₁ − k₁²U₁₁) for the dominant mode of the grown cavity.
double edge_extension(const Antenna& antenna);

/// The free-space wavenumber at which Re A = 0 for one mode of the cavity grown by `growth`.
double resonant_wavenumber(const Antenna& antenna, const Mode& mode, double growth);

}  // namespace pifa_fast::detail
