// The heat kernel of an interval with Neumann ends: H(x, x′, t), where ∂H/∂t = ∂²H/∂x².
#pragma once

#include <array>
#include <cmath>

#include "math/matrix.hpp"

namespace pifa_fast::detail::fullwave {

/// In ln t. The trapezoid rule for an integral over time is then good to 2e-5.
inline constexpr double time_step = 0.9;
/// What the last term of such a sum gains, if the terms would go on as t^±½.
inline const double time_tail = 1 / (1 - std::exp(-time_step / 2));

/// Downward from `longest`, to where √t is `shortest`.
Vector falling_times(double longest, double shortest);

class HeatKernelTable {
 public:
  /// From one end of the interval. If both are equal, it is a point.
  using Stretch = std::pair<double, double>;

  /// With `nearest_images`, it is the kernel of an infinite line, with one image in each end.
  /// `asked` marks the stretches that `means_with` will get, if those are not all.
  HeatKernelTable(double length, const std::vector<Stretch>& stretches, const Vector& times,
                  bool nearest_images = false, const std::vector<bool>& asked = {});

  /// [stretch, time]: the mean of H over this stretch and each.
  Matrix means_with(std::size_t stretch) const;

 private:
  /// A stretch's mean is a sum of these: H at a point, or its integral up to one.
  struct Term {
    std::size_t place;
    double weight;
  };

  std::vector<std::array<Term, 2>> terms_;
  Matrix values_;  // [triangle_index of two places, time]
};

}  // namespace pifa_fast::detail::fullwave
