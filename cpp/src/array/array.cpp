#include "pifa_fast/array.hpp"

#include "array/coupling.hpp"
#include "array/factor.hpp"
#include "math/dense.hpp"
#include "runtime/errors.hpp"

namespace pifa_fast {

void impedance_matrix(const ModalModel& model, const Feed& feed,
                      const std::vector<Placement>& placements, double frequency, Span<Complex> out,
                      std::size_t modes) {
  const std::size_t count = placements.size();
  const detail::CoupledEquations equations(
      std::make_shared<detail::Layout>(model.antenna().plate, model.edge_extension(), placements,
                                       true),
      model, feed, frequency, modes);
  detail::require_size("out", out.size, count * count);
  const std::size_t rank = equations.rank(), unknowns = count * rank;
  if (constexpr std::size_t most = 4 * most_coupled_elements; unknowns > most) {
    detail::reject("elements times modes", "at most " + std::to_string(most),
                   std::to_string(unknowns));
  }
  detail::ComplexVector matrix(unknowns * unknowns), columns(count * unknowns);
  equations.fill(matrix);
  const detail::Vector& drive = equations.drive();
  for (std::size_t p = 0; p < count; ++p) {
    std::copy(drive.begin(), drive.end(), &columns[p * unknowns + p * rank]);
  }
  detail::solve_columns(unknowns, matrix, columns);
  const detail::SquareImpedance square = equations.square();
  for (std::size_t p = 0; p < count; ++p) {
    for (std::size_t q = 0; q <= p; ++q) {
      const Complex response =
          std::inner_product(drive.begin(), drive.end(), &columns[p * unknowns + q * rank],
                             Complex(p == q ? equations.rest() : 0));
      out.data[p * count + q] = out.data[q * count + p] =
          square.ohms(response) + (p == q ? equations.probe_resistance() : 0);
    }
  }
}

void array_factor(const std::vector<Placement>& placements, Span<const Complex> weights,
                  const Values& theta, const Values& phi, double frequency, Span<Complex> out) {
  detail::validate_placements(placements, most_elements);
  detail::require_size("weights", weights.size, placements.size());
  detail::require_one_or("theta", theta.size(), out.size);
  detail::require_one_or("phi", phi.size(), out.size);
  detail::require_positive("frequency", frequency);
  const double k = wavenumber(frequency);
  std::vector<detail::PointSource> sources;
  for (std::size_t i = 0; i < weights.size; ++i) {
    sources.push_back(
        {k * placements[i].x, k * placements[i].y, weights.data[i].real(), weights.data[i].imag()});
  }
  const detail::ArrayFactor factor(std::move(sources), out.size);
  detail::parallel_ranges(out.size, 1536, factor.nanoseconds(), [&](detail::Range part) {
    detail::PaddedBearings bearings(theta, phi, part);
    factor.evaluate(bearings.job());
    std::copy_n(bearings.factor.begin(), part.size, out.data + part.begin);
  });
}

}  // namespace pifa_fast
