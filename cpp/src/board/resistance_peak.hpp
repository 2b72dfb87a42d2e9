#pragma once

#include <functional>
#include <optional>

#include "math/matrix.hpp"

namespace pifa_fast::detail::fullwave {

struct ResistancePeak {
  double frequency, resistance;
  double q;  // of the curve R/(1 + 4Q²δ²) that bends as much at its top
};

/// The lowest in the range, but for mere ripples: those under a fifth of the highest.
std::optional<ResistancePeak> first_resistance_peak(
    const std::function<Vector(const Vector&)>& resistances, double lowest, double highest);

}  // namespace pifa_fast::detail::fullwave
