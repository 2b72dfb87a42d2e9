#include "compressed/compressed_operator.hpp"

#include "fullwave/band.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::compressed {
namespace {

// Of the interpolated e^{−jkR}, between the two farthest points.
constexpr double wave_tolerance = 2e-4;
// In k·diameter. A wider band needs more terms and more basis vectors, and saves nothing.
constexpr double band_radians = 2.4;
// More would need too much memory at once.
constexpr std::size_t columns_together = 128;

fullwave::Terms terms_of(const Compression& compression, Interval span,
                         const fullwave::WaveNodes& nodes) {
  const TermOrder order = compression.order;
  const auto weights = [mesh = compression.mesh, materials = compression.sources.materials,
                        nodes](double k) {
    ComplexVector found{-1, k * k};
    fullwave::append_sparse_weights(*mesh, k, found);
    for (const auto& regions : materials)
      found.push_back(mesh->regions[regions[0]].energy_weight(k));
    for (std::size_t n = 0; n < nodes.wavenumbers().size(); ++n) {
      const auto [of_real, of_imaginary] = nodes.weights(n, k);
      found.insert(found.end(), {of_real, of_imaginary});
    }
    return found;
  };
  return {span,        order.first_wave() + 2 * nodes.wavenumbers().size(),
          weights,     TermOrder::potential,
          order.metal, {order.metal.end(), order.first_wave() - order.metal.end()}};
}

}  // namespace

Interval band_holding(double k, double top, double diameter) {
  for (;;) {
    const double low = std::max(top - band_radians / diameter, top / 4);
    if (k > low) return {low, top};
    top = low;
  }
}

// A wave that turns through ±a radians leaves an error of about 2·(a/2)ⁿ/n!. Near k = 0 the nodes
// in k² act as twice as many in k, over a span that is mirrored.
std::size_t wavenumber_count(Interval span, double diameter) {
  if (span.half() == 0) return 1;
  const double turn = diameter * span.half() * 2 * span.high / (span.high + span.low);
  std::size_t count = 0;
  for (double error = 2; error > wave_tolerance || count < 4;)
    error *= turn / 2 / static_cast<double>(++count);
  return count;
}

CompressedOperator::CompressedOperator(const Compression& compression, Interval span,
                                       double diameter)
    : compression_(compression) {
  const fullwave::WaveNodes nodes(span, wavenumber_count(span, diameter));
  terms_ = terms_of(compression, span, nodes);
  const auto filling = static_cast<double>(nodes.wavenumbers().size());
  Steps steps(filling + 6);
  steps.next(filling);
  kernels_.emplace(compression, nodes.wavenumbers());
  steps.next(6);
  factors_.emplace(compression, *kernels_, terms_.weights(span.middle()));
}

double CompressedOperator::tolerance() const {
  return current_tolerance(*compression_.mesh, terms_.span.low, 1e-4);
}

Matrix CompressedOperator::products(const Matrix& values) const {
  const std::size_t count = values.columns();
  Matrix found(values.rows(), count * terms_.count);
  kernels_->add_term_products(values, found);
  for (std::size_t term = 0; term < compression_.order.first_wave(); ++term)
    compression_.locals.add_product(term, values,
                                    MatrixBlock(found).columns_in({term * count, count}));
  return found;
}

Matrix CompressedOperator::times(double k, const Matrix& columns) const {
  const ComplexVector weights = terms_.weights(k);
  Matrix found(columns.rows(), columns.columns());
  for_each_piece({0, columns.columns()}, columns_together, [&](Range some) {
    const ConstBlock own = ConstBlock(columns).columns_in(some);
    const MatrixBlock out = MatrixBlock(found).columns_in(some);
    kernels_->add_product(weights, own, out);
    for (std::size_t term = TermOrder::inductance; term < compression_.order.first_wave(); ++term) {
      Matrix local(own.rows, own.columns);
      compression_.locals.add_product(term, own, local);
      parallel_ranges(own.rows, 1024, static_cast<double>(own.columns), [&](Range rows) {
        const auto [re, im] = std::pair(weights[term].real(), weights[term].imag());
        for (std::size_t i = rows.begin; i < rows.end(); ++i) {
          for (std::size_t j = 0; j < own.columns; j += 2) {
            out[i][j] += re * local[i][j] - im * local[i][j + 1];
            out[i][j + 1] += re * local[i][j + 1] + im * local[i][j];
          }
        }
      });
    }
  });
  return found;
}

void CompressedOperator::precondition(Matrix& columns) const {
  for_each_piece({0, columns.columns()}, columns_together,
                 [&](Range some) { factors_->solve(MatrixBlock(columns).columns_in(some)); });
}

}  // namespace pifa_fast::detail::compressed
