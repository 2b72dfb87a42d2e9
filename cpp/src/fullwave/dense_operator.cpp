#include "fullwave/dense_operator.hpp"

namespace pifa_fast::detail::fullwave {

DenseOperator::DenseOperator(const std::shared_ptr<const Mesh>& mesh, const Band& band,
                             const Equations& equations, std::function<void(Matrix&)> solve)
    : equations_(equations),
      solve_(std::move(solve)),
      factored_at_(band.factored_at()),
      tolerance_(current_tolerance(*mesh, band.span().low, 1e-5)) {
  const Range metal{first_local_term, mesh->losses.size()};
  terms_ = {band.span(),
            band.term_count(*mesh),
            [mesh, band](double k) { return band.term_weights(*mesh, k); },
            potential_term,
            metal,
            {metal.end(), first_entry_term(*mesh) - metal.end()}};
}

// Sums in floats leave about 1e-7 of the current in each residual.
Matrix DenseOperator::rough_products(const Matrix& values) const {
  return equations_.products(values, tolerance_ > 1e-6);
}

}  // namespace pifa_fast::detail::fullwave
