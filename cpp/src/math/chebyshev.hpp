#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "math/matrix.hpp"

namespace pifa_fast::detail {

/// T₀(t) to T_{count−1}(t).
inline void chebyshev_values(double t, std::size_t count, double* out) {
  double previous = t, value = 1;
  for (std::size_t n = 0; n < count; ++n) {
    out[n] = value;
    previous = std::exchange(value, 2 * t * value - previous);
  }
}

/// Interpolation on [−1, 1] by T₀ to T_{size−1}, at the nodes cos(π(j + ½)/size).
class ChebyshevGrid {
 public:
  explicit ChebyshevGrid(std::size_t size);

  std::size_t size() const { return size_; }
  double node(std::size_t j) const { return cosines_[2 * j + 1]; }

  /// The coefficient of T_n is Σ_j weight(n, j)·f(node j).
  double weight(std::size_t n, std::size_t j) const {
    return (n == 0 ? 0.5 * scale_ : scale_) * cosines_[n * (2 * j + 1) % cosines_.size()];
  }

  /// [n, j]: all the weights.
  Matrix fit() const;

 private:
  std::size_t size_;
  double scale_;
  std::vector<double> cosines_;  // cos(πi/(2·size)) over one period
};

}  // namespace pifa_fast::detail
