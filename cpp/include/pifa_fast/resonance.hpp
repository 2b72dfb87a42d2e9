#pragma once

namespace pifa_fast {

struct Resonance {
  double frequency = 0;
  double q = 0;  // unloaded: 1/q = 1/q_radiation + 1/q_dielectric + 1/q_conductor
  double q_radiation = 0;
  double q_dielectric = 0;
  double q_conductor = 0;
  double efficiency = 0;

  /// The fraction of `frequency` over which a matched antenna stays below `vswr`.
  double bandwidth(double vswr = 2) const;
};

/// The least radiation Q of any antenna inside a sphere of radius a.
struct QLimits {
  double single_mode = 0;  // 1/(ka)³ + 1/(ka)
  double tm_and_te = 0;    // 1/(2(ka)³) + 1/(ka)
};
QLimits q_limits(double ka);

}  // namespace pifa_fast
