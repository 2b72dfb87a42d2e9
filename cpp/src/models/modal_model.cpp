#include "pifa_fast/modal_model.hpp"

#include "models/modal_solver.hpp"
#include "radiation/radiate.hpp"
#include "runtime/errors.hpp"
#include "shapes/even_map.hpp"
#include "shapes/outline.hpp"

namespace pifa_fast {
namespace {

/// A probe on the plate that touches the short sees 0 Ω.
void zero_on_short(const Plate& plate, const Values& x, const Values& y, double radius,
                   Complex* out) {
  std::vector<std::pair<std::size_t, double>> near;
  for (std::size_t j = 0; j < y.size(); ++j) {
    if (y[j] <= radius) near.emplace_back(j, y[j]);
  }
  const bool full = detail::has_full_short(plate);
  for (std::size_t i = 0; i < x.size() && !near.empty(); ++i) {
    const double across = x[i];
    if (!full && detail::short_distance(plate, across, 0) > radius) continue;
    const detail::Reach reach =
        std::visit([&](const auto& shape) { return detail::reach_at(shape, across); }, plate);
    for (const auto& [j, along] : near) {
      if (reach.holds(along) && (full || detail::short_distance(plate, across, along) <= radius)) {
        out[i * y.size() + j] = 0;
      }
    }
  }
}

}  // namespace

ModalModel::ModalModel(const Antenna& antenna, const ModalOptions& options)
    : RimModel(antenna), solver_(std::make_shared<detail::ModalSolver>(antenna, options)) {}

double ModalModel::edge_extension() const { return solver_->growth(); }

std::size_t ModalModel::mode_count(double frequency) const {
  return solver_->system(checked_top(frequency, {}))->size();
}

Complex ModalModel::voltage(double x, double y, double frequency,
                            const std::optional<Feed>& feed) const {
  Complex volts;
  voltage(x, y, frequency, {&volts, 1}, feed);
  return volts;
}

void ModalModel::voltage(const Values& x, const Values& y, double frequency, Span<Complex> out,
                         const std::optional<Feed>& feed) const {
  detail::require_one_or("x", x.size(), out.size);
  detail::require_one_or("y", y.size(), out.size);
  const detail::Excitation excitation = solver_->excitation(checked_top(frequency, feed), feed);
  const detail::Cavity& cavity = excitation.system->cavity();
  const detail::Port port = feed ? excitation.system->port(*feed) : detail::Port{};
  const detail::SquareImpedance square = solver_->square(frequency);
  const Complex unit(0, square.reactance);
  const Complex on_probe = feed ? impedance(*feed, frequency) : 0;
  detail::ComplexVector weights = excitation.system->voltage_weights(excitation.amplitudes);
  for (std::size_t i = 0; i < port.statics.size(); ++i) weights[i] += unit * port.statics[i];

  const auto voltage_at = [&](detail::Point at) {
    if (!contains(antenna(), at.x, at.y)) return Complex(NAN, NAN);
    const Complex modal = detail::dot(weights, cavity.sample(at));
    if (!port.live) return modal;
    const double apart = distance(at, port.at);
    if (apart <= feed->radius * (1 + 1e-9)) return on_probe;
    const double green = cavity.regular_green(at, port.at) - std::log(apart) / (2 * pi);
    return square.ohms(green + (square.reactance > 0 ? modal / unit : 0));
  };
  detail::parallel_ranges(out.size, 64, 3000, [&](detail::Range task) {
    for (std::size_t i = task.begin; i < task.end(); ++i) {
      out.data[i] = voltage_at({x[x.size() == 1 ? 0 : i], y[y.size() == 1 ? 0 : i]});
    }
  });
}

Resonance ModalModel::solve_resonance(const std::optional<Feed>& feed) const {
  return solver_->resonance(feed);
}

double ModalModel::solve_efficiency(double frequency, const std::optional<Feed>& feed) const {
  return feed ? solver_->efficiency(frequency, *feed) : solver_->resonance({}).efficiency;
}

detail::Source ModalModel::solve_source(double top_frequency,
                                        const std::optional<Feed>& feed) const {
  return solver_->source(top_frequency, feed);
}

void ModalModel::solve_power(const Values& frequency, double top_frequency,
                             const std::optional<Feed>& feed, double* out) const {
  if (feed) return solver_->sweep(*feed, frequency, nullptr, out);
  const auto [system, amplitudes] = solver_->excitation(top_frequency, feed);
  const double k = wavenumber(top_frequency);
  const auto flat =
      make_spectrum(system->rim_current(amplitudes, k), system->cavity().diameter(), k);
  detail::integrate_power({flat, detail::one_volt}, frequency, out);
}

void ModalModel::solve_impedance(const Feed& feed, const Values& frequency, Complex* out) const {
  solver_->sweep(feed, frequency, out, nullptr);
}

void ModalModel::solve_impedance_map(const Values& x, const Values& y, double frequency,
                                     double probe_radius, Complex* out) const {
  const detail::SystemPointer system = solver_->system(frequency);
  const Plate& plate = antenna().plate;
  const auto fill = [&](const Values& rows) {
    system->cavity().map({system->feed_matrix(wavenumber(frequency), solver_->loss(frequency)),
                          solver_->square(frequency), probe_radius,
                          solver_->probe_resistance(probe_radius, frequency)},
                         rows, y, out);
    zero_on_short(plate, rows, y, probe_radius, out);
  };
  const auto* rectangle = std::get_if<Rectangle>(&plate);
  if (rectangle && rectangle->short_offset != 0) return fill(x);
  detail::fill_even_map(x, detail::resonant_length(plate), y.size(), out, fill);
}

}  // namespace pifa_fast
