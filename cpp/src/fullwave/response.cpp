#include "fullwave/response.hpp"

#include "fullwave/band.hpp"
#include "fullwave/currents.hpp"
#include "radiation/sampled_fields.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// Below these, a sum over the currents for each drive is quicker than what serves all drives.
constexpr std::size_t many_functions = 1000, many_ports = 8;
constexpr double most_kept_bytes = 2e9;

}  // namespace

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
  const auto make = [&] { return std::make_shared<const ComplexVector>(solved(k)->reactions()); };
  ComplexVector siemens =
      reduced_.ports < many_ports ? solved(k)->reactions() : *reactions_.get(k, make);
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

Vector Response::loss_weights(double k, Range terms) const {
  const ComplexVector weights = terms_.weights.at(k);
  Vector ohms(weights.size());
  for (std::size_t term = terms.begin; term < terms.end(); ++term)
    ohms[term] = (weights[term] * ohms_of_unit(k)).real() / 2;
  return ohms;
}

Matrix Response::loss_form(double k, Range terms) const {
  const std::size_t ports = reduced_.ports;
  Matrix form(ports, 2 * ports);
  if (terms.size == 0) return form;
  const auto found = solved(k);
  // Of the real and imaginary parts of the amplitudes, each with each.
  const Matrix parts =
      product_of(transposed(found->amplitudes),
                 product_of(plain(reduced_.summed(loss_weights(k, terms))), found->amplitudes));
  for (std::size_t p = 0; p < ports; ++p) {
    const double *re = parts[2 * p], *im = parts[2 * p + 1];
    for (std::size_t q = 0; q < ports; ++q) {
      complex_row(form, p)[q] = Complex(re[2 * q] + im[2 * q + 1], re[2 * q + 1] - im[2 * q]) /
                                std::norm(ohms_of_unit(k));
    }
  }
  return form;
}

Losses Response::losses(double k, const ComplexVector& volts) const {
  if (reduced_.ports >= many_ports && keeps_fields(k)) {
    const auto forms = loss_forms_.get(k, [&] {
      return std::make_shared<std::array<Matrix, 2>>(
          std::array{loss_form(k, terms_.metal), loss_form(k, terms_.dielectric)});
    });
    return {watts_of((*forms)[0], volts), watts_of((*forms)[1], volts)};
  }
  const ComplexVector own = amplitudes(k, volts);
  const auto watts_in = [&](Range some) {
    const Vector weights = loss_weights(k, some);
    double watts = 0;
    for (std::size_t term = some.begin; term < some.end(); ++term) {
      if (weights[term] != 0) watts += weights[term] * reduced_.quadratic_form(term, own);
    }
    return watts;
  };
  return {watts_in(terms_.metal), watts_in(terms_.dielectric)};
}

// A small antenna's power takes so few directions that their sums are quicker. A few small parts
// that lie far apart have more terms in their series than they have currents.
bool Response::keeps_fields(double k) const {
  if (mesh_->functions < many_functions) return false;
  const double radians = k * diameter_.get(true, [&] { return current_diameter(*mesh_); });
  if (radians < (reduced_.ports < 4 ? 9 : 6)) return false;
  const double order = radians / 2 + 20;
  return order * order < 4 * static_cast<double>(mesh_->functions) &&
         64 * order * order * static_cast<double>(reduced_.ports) < most_kept_bytes;
}

std::shared_ptr<const Radiator> Response::radiator(double k, const ComplexVector& volts,
                                                   std::size_t directions) const {
  if ((directions < many_directions && reduced_.ports < many_ports) || !keeps_fields(k))
    return std::make_shared<RadiatingCurrents>(radiating_currents(*mesh_, currents(k, volts), k));
  const auto fields = fields_.get(k, [&] {
    const auto found = solved(k);
    const auto amperes = [&](Range ports) {
      return product_of(
          transposed(basis_),
          ConstBlock(found->amplitudes).columns_in({2 * ports.begin, 2 * ports.size}));
    };
    return std::make_shared<SampledFields>(current_shares(*mesh_), k, mesh_->on_infinite_ground,
                                           reduced_.ports, amperes);
  });
  ComplexVector weights = volts;
  for (Complex& each : weights) each /= ohms_of_unit(k);
  return fields->combined(std::move(weights));
}

}  // namespace pifa_fast::detail::fullwave
