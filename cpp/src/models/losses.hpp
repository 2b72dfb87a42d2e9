#pragma once

#include <cmath>

#include "pifa_fast/antenna.hpp"
#include "pifa_fast/resonance.hpp"

namespace pifa_fast::detail {

/// h/δ_s, with δ_s = 1/√(πfμ₀σ) the skin depth.
inline double conductor_q(const Antenna& antenna, double frequency) {
  return antenna.height * std::sqrt(pi * frequency * vacuum_permeability * antenna.conductivity);
}

/// tan δ + δ_s/h: the metal's loss, counted as the substrate's.
inline double loss_tangent(const Antenna& antenna, double frequency) {
  return antenna.tan_delta +
         (antenna.conductivity == infinity ? 0 : 1 / conductor_q(antenna, frequency));
}

/// `lossy_share` is the part of the stored energy that the loss tangent acts on.
inline Resonance with_losses(const Antenna& antenna, double frequency, double q_radiation,
                             double lossy_share = 1) {
  const double loss = lossy_share * loss_tangent(antenna, frequency);
  const double efficiency = 1 / (1 + q_radiation * loss);
  return {frequency,
          efficiency > 0 ? efficiency * q_radiation : 1 / loss,
          q_radiation,
          antenna.tan_delta > 0 ? 1 / (lossy_share * antenna.tan_delta) : infinity,
          conductor_q(antenna, frequency) / lossy_share,
          efficiency};
}

}  // namespace pifa_fast::detail
