#pragma once

#include <functional>
#include <vector>

#include "pifa_fast/field.hpp"

namespace pifa_fast::detail {

/// θ·(cosφ, sinφ): a chart of the sphere that, unlike (θ, φ), is regular at broadside.
struct Spot {
  double a, b;
  double intensity = 0;
};

struct PeakSearch {
  std::function<void(std::vector<Spot>&)> measure;  // sets each one's intensity
  double radians_across;                            // k times the source's diameter
  bool whole_sphere;
  bool symmetric;  // so that the peak has a twin with 0 ≤ φ ≤ π/2
  /// If there is one, a quicker way to the intensities on a grid [theta, phi].
  std::function<std::vector<double>(const Values& theta, const Values& phi)> measure_grid = {};
};

/// `total` is the intensity's integral over all directions.
Peak find_peak(const PeakSearch& search, double total);

}  // namespace pifa_fast::detail
