// With a window φ of the transform φ̂, and |ω| ≤ π/2:  e^{jωt} = Σ_i φ(t − i)·e^{jωi}/φ̂(ω).
// Kaiser's window makes the error fall ninefold with each tap.
#pragma once

#include <cmath>

#include "math/chebyshev.hpp"

namespace pifa_fast::detail {

class KaiserWindow {
 public:
  /// An even number of taps. β is just short of the first alias.
  explicit constexpr KaiserWindow(std::size_t taps)
      : taps_(taps), half_(static_cast<double>(taps) / 2), beta_(0.99 * 1.5 * pi * half_) {}

  constexpr std::size_t taps() const { return taps_; }
  /// A point at t has its first tap at ⌊t⌋ − lead.
  constexpr double lead() const { return half_ - 1; }

  /// φ̂(ω)
  double transform(double omega) const {
    const double root = std::sqrt(beta_ * beta_ - half_ * half_ * omega * omega);
    return half_ * std::exp(root) / root;  // sinh, whose other half is below rounding
  }

  /// [nodes, taps]: φ(t − tap), where t − ⌊t⌋ is each of the grid's nodes on [0, 1].
  Matrix sampled(const ChebyshevGrid& grid) const {
    const Vector fractions = grid.nodes({0, 1});
    Matrix values(grid.size(), taps_);
    for (std::size_t j = 0; j < grid.size(); ++j) {
      for (std::size_t tap = 0; tap < taps_; ++tap) {
        values[j][tap] = at(fractions[j] + lead() - static_cast<double>(tap));
      }
    }
    return values;
  }

 private:
  /// I₀(β√(1 − (t/half)²))
  double at(double t) const {
    const double quarter = beta_ * beta_ * (1 - t * t / (half_ * half_)) / 4;
    double sum = 1, term = 1;
    for (int n = 1; n < 70; ++n) sum += term *= quarter / (n * n);
    return sum;
  }

  std::size_t taps_;
  double half_, beta_;
};

}  // namespace pifa_fast::detail
