#pragma once

#include <functional>

#include "math/symmetric_factors.hpp"

namespace pifa_fast::detail::fullwave {

/// Solves with A − jBBᵀ, given a solve with the real A. A structure has few modes that radiate, so
/// B has few columns. Without them, a sweep would have to find each such mode as a basis vector.
class RadiatingFactors {
 public:
  using Solve = std::function<void(Matrix&)>;

  /// `modes` is Bᵀ.
  RadiatingFactors(Solve real, Matrix modes);

  /// Of complex columns.
  void solve(Matrix& columns) const;

 private:
  Matrix among_modes();

  Solve real_;
  Matrix modes_, driven_;            // Bᵀ and A⁻¹B
  SymmetricFactors<Complex> among_;  // of −jI − BᵀA⁻¹B
};

}  // namespace pifa_fast::detail::fullwave
