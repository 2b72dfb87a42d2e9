// From a source to its far field and power. No frequency may exceed the spectrum's top.
#pragma once

#include "pifa_fast/field.hpp"
#include "radiation/spectrum.hpp"

namespace pifa_fast::detail {

/// E_θ = jk/2π·N·φ̂ and E_φ = −jk/2π·N·θ̂. Each input holds one value, or one per direction.
void radiate_scattered(const Source& source, const Values& theta, const Values& phi,
                       const Values& frequency, FieldOutput out);
Field radiate_toward(const Source& source, double theta, double phi, double frequency);

/// Writes the field of one frequency toward (theta, phi).
using ScatteredField = std::function<void(const Values&, const Values&, FieldOutput)>;

/// For a source whose shape changes with the frequency.
void radiate_each_frequency(const std::function<ScatteredField(double)>& field_at,
                            const Values& theta, const Values& phi, const Values& frequency,
                            FieldOutput out);

/// As radiate_scattered, on the grid [theta, phi].
void radiate_grid(const Source& source, const Values& theta, const Values& phi, double frequency,
                  FieldOutput out);

/// P = 1/(2η) ∫(|E_θ|² + |E_φ|²) dΩ over the upper half space.
void integrate_power(const Source& source, const Values& frequency, double* out);

Peak find_peak(const Source& source, double frequency);

}  // namespace pifa_fast::detail
