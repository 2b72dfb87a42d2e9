#include "fullwave/dense_operator.hpp"

namespace pifa_fast::detail::fullwave {

static_assert(Operator::vectors_together == EntryProduct::vectors);

// The impedance's error is the square of the current's. But a small cell's charge counts for
// 1/(k·size)² more than its current.
DenseOperator::DenseOperator(const std::shared_ptr<const Mesh>& mesh, const Band& band,
                             const Equations& equations, const BorderedFactors<double>& factors)
    : equations_(equations),
      factors_(factors),
      factored_at_(band.factored_at()),
      tolerance_(std::clamp(3e-2 * band.span().low * mesh->smallest_patch(), 1e-8, 1e-5)) {
  const Range metal{first_local_term, mesh->losses.size()};
  terms_ = {band.span(),
            term_count(*mesh),
            [mesh, band](double k) { return band.term_weights(*mesh, k); },
            potential_term,
            metal,
            {metal.end(), term_count(*mesh) - metal.end()}};
}

}  // namespace pifa_fast::detail::fullwave
