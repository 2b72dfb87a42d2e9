#pragma once

namespace pifa_fast::detail {

struct TrigIntegrals {
  double si;   // ∫₀ˣ sin t/t dt
  double ci;   // −∫ₓ^∞ cos t/t dt
  double cin;  // ∫₀ˣ (1 − cos t)/t dt = γ + ln x − Ci
};

/// For x > 0.
TrigIntegrals trig_integrals(double x);

}  // namespace pifa_fast::detail
