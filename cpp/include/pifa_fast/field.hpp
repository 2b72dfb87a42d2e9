// Far fields, r·E·e^{jkr} in volts, and the quantities that follow from them.
#pragma once

#include "pifa_fast/constants.hpp"
#include "pifa_fast/views.hpp"

namespace pifa_fast {

struct Field {
  Complex e_theta;
  Complex e_phi;
};

struct FieldOutput {
  Span<Complex> e_theta;
  Span<Complex> e_phi;
};

struct FieldInput {
  Span<const Complex> e_theta;
  Span<const Complex> e_phi;
};

/// The greatest directivity (linear) and its direction.
struct Peak {
  double directivity = 0;
  double theta = 0;
  double phi = 0;
};

/// 2π|E|²/(ηP): the directivity if P is the radiated power, the gain if it is the accepted power.
void directivity(FieldInput field, double power, Span<double> out);

/// (E_θ ± jE_φ)/√2, the hands as IEEE defines them.
void circular_components(FieldInput field, Span<Complex> rhcp, Span<Complex> lhcp);

/// (|E_R| + |E_L|)/||E_R| − |E_L||: 1 if circular, infinite if linear, NaN with no field.
void axial_ratio(FieldInput field, Span<double> out);

/// Ludwig's third definition, with co along y.
void ludwig3_components(FieldInput field, const Values& phi, Span<Complex> co, Span<Complex> cross);

}  // namespace pifa_fast
