#pragma once

#include <cstddef>
#include <vector>

namespace pifa_fast::detail {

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

 private:
  std::size_t size_;
  double scale_;
  std::vector<double> cosines_;  // cos(πi/(2·size)) over one period
};

}  // namespace pifa_fast::detail
