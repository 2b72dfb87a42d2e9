#include "fullwave/response.hpp"

#include "fullwave/band.hpp"

namespace pifa_fast::detail::fullwave {

Response::Response(std::shared_ptr<const Mesh> mesh, TabulatedTerms terms, Matrix basis,
                   ReducedEquations reduced)
    : mesh_(std::move(mesh)),
      terms_(std::move(terms)),
      basis_(std::move(basis)),
      reduced_(std::move(reduced)) {}

std::shared_ptr<const ReducedSolution> Response::solved(double k) const {
  return latest_.get(k, [&] {
    return std::make_shared<ReducedSolution>(
        reduced_.solved(terms_.weights.at(k), reduced_.major_count));
  });
}

ComplexVector Response::admittance(double k) const {
  ComplexVector siemens = solved(k)->reactions();
  const Complex unit = 1.0 / ohms_of_unit(k);
  for (Complex& each : siemens) each *= unit;
  return siemens;
}

ComplexVector Response::amplitudes(double k, const ComplexVector& volts) const {
  const auto found = solved(k);
  ComplexVector amperes(reduced_.size());
  for (std::size_t i = 0; i < amperes.size(); ++i) {
    const Complex* by_port = complex_row(found->amplitudes, i);
    amperes[i] =
        std::inner_product(volts.begin(), volts.end(), by_port, Complex()) / ohms_of_unit(k);
  }
  return amperes;
}

ComplexVector Response::currents(double k, const ComplexVector& volts) const {
  const ComplexVector own = amplitudes(k, volts);
  ComplexVector amperes(basis_.columns());
  for (std::size_t i = 0; i < own.size(); ++i) {
    for (std::size_t f = 0; f < amperes.size(); ++f) amperes[f] += own[i] * basis_[i][f];
  }
  return amperes;
}

Losses Response::losses(double k, const ComplexVector& volts) const {
  const ComplexVector own = amplitudes(k, volts), weights = terms_.weights.at(k);
  const auto watts_in = [&](Range some) {
    double watts = 0;
    for (std::size_t term = some.begin; term < some.end(); ++term) {
      const double ohms = (weights[term] * ohms_of_unit(k)).real();
      if (ohms != 0) watts += ohms * reduced_.quadratic_form(term, own) / 2;
    }
    return watts;
  };
  return {watts_in(terms_.metal), watts_in(terms_.dielectric)};
}

}  // namespace pifa_fast::detail::fullwave
