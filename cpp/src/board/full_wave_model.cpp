#include "pifa_fast/full_wave_model.hpp"

#include <stdexcept>

#include "board/pifa_solver.hpp"
#include "board/sampled_map.hpp"
#include "fullwave/currents.hpp"
#include "radiation/radiate.hpp"
#include "runtime/errors.hpp"
#include "structure/drawn_parts.hpp"

namespace pifa_fast {
namespace {

using namespace detail::fullwave;

const Feed& required(const std::optional<Feed>& feed) {
  if (!feed) {
    throw std::invalid_argument(
        "FullWaveModel needs a feed, since the probe is part of what it solves: give feed=Feed(x, "
        "y)");
  }
  return *feed;
}

double radius_round_currents(const Antenna& antenna, const MountedPifa& pifa) {
  const Conductors& conductors = pifa.conductors();
  if (conductors.on_infinite_ground && !pifa.has_other_parts()) return enclosing_radius(antenna);
  return conductors.diameter() / 2;
}

void sweep_impedance(const FedPifa& fed, const Values& frequency, Complex* out) {
  fed.for_each(frequency, 4e4, [&](std::size_t i, const Response& response, double k) {
    out[i] = input_impedance(response, k);
  });
}

}  // namespace

FullWaveModel::FullWaveModel(const Antenna& antenna, const std::optional<Ground>& ground,
                             const FullWaveOptions& options)
    : FullWaveModel(antenna, std::make_shared<PifaSolver>(antenna, ground, options)) {}

FullWaveModel::FullWaveModel(const Antenna& antenna, std::shared_ptr<const PifaSolver> solver)
    : Model(antenna, radius_round_currents(antenna, solver->pifa())), solver_(std::move(solver)) {}

bool FullWaveModel::whole_sphere() const {
  return !solver_->pifa().conductors().on_infinite_ground;
}

std::vector<std::string> FullWaveModel::warnings() const { return solver_->warnings(); }

std::vector<std::string> FullWaveModel::warnings(const Feed& feed, double frequency) const {
  std::vector<std::string> found;
  if (const auto warning = solver_->pifa().overhang_warning("the feed's probe", feed)) {
    found.push_back(*warning);
  }
  if (const auto warning = radius_warning("the feed's", feed.radius, frequency)) {
    found.push_back(*warning);
  }
  return found;
}

Drawing FullWaveModel::drawing(const std::optional<Feed>& feed) const {
  Drawing drawing = solver_->pifa().drawing();
  if (feed) drawing.ports.push_back(drawn_port(solver_->pifa().probe(*feed)));
  return drawing;
}

double FullWaveModel::natural_frequency() const {
  return solver_->resonance(solver_->pifa().remote_feed()).frequency;
}

double FullWaveModel::mesh_frequency(double frequency) const {
  detail::require(frequency >= 0 && frequency < infinity, "frequency", "finite", frequency);
  if (!pinned_) return solver_->ladder().mesh_frequency(frequency);
  require_on_mesh(frequency, pinned_frequency_);
  return pinned_frequency_;
}

FullWaveModel FullWaveModel::on_mesh_for(double top) const {
  FullWaveModel copy = *this;
  copy.pinned_frequency_ = mesh_frequency(top);
  if (!pinned_) copy.pinned_ = solver_->ladder().pinned_solver(top);
  return copy;
}

FedPifa FullWaveModel::fed_at(const Feed& feed, double top, double refine_more) const {
  top = mesh_frequency(top);
  if (pinned_ && refine_more == 1) return {pinned_, solver_->pifa().probe(feed)};
  return solver_->fed(feed, top, refine_more);
}

Losses FullWaveModel::losses(const Feed& feed, double frequency) const {
  const auto response = fed_at(feed, checked_top(frequency, feed)).response(frequency);
  const double k = wavenumber(frequency);
  return response->losses(k, {input_impedance(*response, k)});
}

std::size_t FullWaveModel::unknowns(const Feed& feed, double frequency) const {
  return fed_at(feed, checked_top(frequency, feed)).mesh()->functions;
}

double FullWaveModel::mesh_error(const Feed& feed, const Values& frequency) const {
  const double top = checked_top(frequency, feed);
  detail::require(frequency.size() > 0, "the number of frequencies", "at least 1", 0);
  detail::ComplexVector own(frequency.size()), other(frequency.size());
  const FedPifa fed = fed_at(feed, top);
  const SecondMesh second = SecondMesh::beside(*fed.mesh());
  sweep_impedance(fed, frequency, own.data());
  sweep_impedance(fed_at(feed, top, second.refine_more), frequency, other.data());
  double most = 0;
  for (std::size_t i = 0; i < own.size(); ++i) {
    most = std::max(most, std::abs(100.0 / (own[i] + 50.0) - 100.0 / (other[i] + 50.0)));
  }
  return second.error_over_change * most;
}

std::vector<CellCurrent> FullWaveModel::currents(const Feed& feed, double frequency) const {
  const auto response = fed_at(feed, checked_top(frequency, feed)).response(frequency);
  return cell_currents(response->mesh(), currents_of_one_ampere(*response, wavenumber(frequency)));
}

Resonance FullWaveModel::solve_resonance(const std::optional<Feed>& feed) const {
  return solver_->resonance(required(feed));
}

double FullWaveModel::solve_efficiency(double frequency, const std::optional<Feed>& feed) const {
  return power_fractions(*fed_at(required(feed), frequency).response(frequency),
                         wavenumber(frequency))
      .radiated;
}

Field FullWaveModel::solve_field_toward(double theta, double phi, double frequency,
                                        const std::optional<Feed>& feed) const {
  Field field;
  solve_pattern(theta, phi, frequency, feed, {{&field.e_theta, 1}, {&field.e_phi, 1}});
  return field;
}

void FullWaveModel::solve_field(const Values& theta, const Values& phi, const Values& frequency,
                                double top_frequency, const std::optional<Feed>& feed,
                                FieldOutput out) const {
  const FedPifa fed = fed_at(required(feed), top_frequency);
  // Every band is solved first, so that the threads below find it.
  fed.for_each(frequency.unrepeated(), 0, [](std::size_t, const Response&, double) {});
  const std::size_t directions =
      out.e_theta.size / std::max<std::size_t>(frequency.unrepeated().size(), 1);
  const auto field_at = [&](double hertz) -> detail::ScatteredField {
    return [sources = fed.sources(hertz, directions)](const Values& polar, const Values& azimuth,
                                                      FieldOutput part) {
      sources->scattered(polar, azimuth, part);
    };
  };
  detail::radiate_each_frequency(field_at, theta, phi, frequency, out);
}

void FullWaveModel::solve_pattern(const Values& theta, const Values& phi, double frequency,
                                  const std::optional<Feed>& feed, FieldOutput out) const {
  fed_at(required(feed), frequency).sources(frequency, out.e_theta.size)->grid(theta, phi, out);
}

void FullWaveModel::solve_power(const Values& frequency, double top_frequency,
                                const std::optional<Feed>& feed, double* out) const {
  fed_at(required(feed), top_frequency)
      .for_each(frequency, 5e5, [&](std::size_t i, const Response& response, double k) {
        out[i] = sources_of_one_ampere(response, k)->power();
      });
}

Peak FullWaveModel::solve_peak(double frequency, const std::optional<Feed>& feed) const {
  return fed_at(required(feed), frequency).sources(frequency)->peak();
}

void FullWaveModel::solve_impedance(const Feed& feed, const Values& frequency, Complex* out) const {
  sweep_impedance(fed_at(feed, checked_top(frequency, feed)), frequency, out);
}

void FullWaveModel::solve_impedance_map(const Values& x, const Values& y, double frequency,
                                        double probe_radius, Complex* out) const {
  const auto solver = solver_->solver(frequency);
  sample_map(solver_->pifa(), x, y, probe_radius, solver->probe_impedance(wavenumber(frequency)),
             out);
}

}  // namespace pifa_fast
