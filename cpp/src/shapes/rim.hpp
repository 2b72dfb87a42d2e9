// The voltage on a cavity's open rim: what a model hands to the radiation kernels.
#pragma once

#include <cmath>
#include <variant>
#include <vector>

namespace pifa_fast::detail {

/// cosine·cos(rate·s) + sine·sin(rate·s).
struct Wave {
  double rate;
  double cosine;
  double sine;
};

/// A sum of waves along one straight edge.
struct Profile {
  std::vector<Wave> waves;

  double operator()(double s) const {
    double sum = 0;
    for (const Wave& wave : waves) {
      if (wave.cosine != 0) sum += wave.cosine * std::cos(wave.rate * s);
      if (wave.sine != 0) sum += wave.sine * std::sin(wave.rate * s);
    }
    return sum;
  }
};

/// V = across(x)·along(y). `across` is even in x if `symmetric`, and otherwise odd.
struct RectangleRim {
  double length;
  double width;
  Profile across;
  Profile along;
  bool symmetric;
  bool side_slots;
};

/// V = sin(order·φ).
struct SemicircleRim {
  double radius;
  int order;
};

using Rim = std::variant<RectangleRim, SemicircleRim>;

}  // namespace pifa_fast::detail
