// The direct solver: M at one wavenumber, eliminated front by front.
#pragma once

#include <optional>

#include "compressed/kernels.hpp"

namespace pifa_fast::detail::compressed {

class FrontFactors {
 public:
  /// With these weights for M's terms. The compression must outlive it.
  FrontFactors(const Compression& compression, const Kernels& kernels,
               const ComplexVector& weights);

  /// Turns complex columns into M⁻¹ times them.
  void solve(MatrixBlock columns) const;

 private:
  /// Of a front [A B; Bᵀ C], whose redundant variables are in A = UᵀDU.
  struct Eliminated {
    SymmetricFactors<Complex> factors;
    Matrix coupling;  // D⁻¹U⁻ᵀB
  };

  /// Returns the Schur complement, C − BᵀA⁻¹B.
  Matrix eliminate(std::size_t node, Matrix matrix);

  const Compression& compression_;
  std::vector<std::optional<Eliminated>> eliminated_;
};

}  // namespace pifa_fast::detail::compressed
