// Woodbury's identity: (A − jBBᵀ)⁻¹ = A⁻¹ + A⁻¹B·(−jI − BᵀA⁻¹B)⁻¹·BᵀA⁻¹.
#include "fullwave/radiating_factors.hpp"

#include "math/products.hpp"

namespace pifa_fast::detail::fullwave {

RadiatingFactors::RadiatingFactors(Solve real, Matrix modes)
    : real_(std::move(real)),
      modes_(std::move(modes)),
      driven_(transpose_of<double>(modes_)),
      among_(among_modes()) {}

Matrix RadiatingFactors::among_modes() {
  const std::size_t count = modes_.rows();
  if (count == 0) return {};
  real_(driven_);
  Matrix reactances(count, count), among(count, 2 * count);
  add_upper_product(reactances, 1, plain(modes_), driven_);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = i; j < count; ++j)
      complex_row(among, i)[j] = {-reactances[i][j], i == j ? -1.0 : 0.0};
  }
  return among;
}

void RadiatingFactors::solve(Matrix& columns) const {
  real_(columns);
  if (modes_.rows() == 0) return;
  Matrix amplitudes = product_of(plain(modes_), columns);
  among_.solve(amplitudes);
  add_product(columns, 1, plain(driven_), amplitudes);
}

}  // namespace pifa_fast::detail::fullwave
