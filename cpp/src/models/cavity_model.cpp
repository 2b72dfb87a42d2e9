#include "pifa_fast/cavity_model.hpp"

#include <cmath>

#include "models/fringing.hpp"
#include "models/losses.hpp"
#include "models/size_limit.hpp"
#include "radiation/radiate.hpp"
#include "runtime/parallel.hpp"
#include "shapes/outline.hpp"

namespace pifa_fast {

struct CavityModel::State {
  double growth = 0;
  std::unique_ptr<const detail::Mode> mode;
  Resonance resonance;
  std::optional<detail::RimSpectra> spectra;
  double conductance = 0;  // 2·P_total at 1 V

  /// The impedance where V = 1: 1/(G(1 + jQ(f/f₀ − f₀/f))).
  Complex unit_impedance(double f) const {
    const double f0 = resonance.frequency;
    const double x = resonance.q * ((f - f0) / f0) * (1 + f0 / f);
    // This form of 1/(1 + jx) stays finite for every x.
    return Complex(1 / (1 + x * x), -1 / (x + 1 / x)) / conductance;
  }
};

CavityModel::CavityModel(const Antenna& antenna, const CavityOptions& options) : RimModel(antenna) {
  const detail::ModeChoice choice{options.mode, options.illumination, options.side_slots};
  detail::require_full_short(antenna.plate, "CavityModel");
  detail::require_resonant_size(antenna, detail::make_mode(antenna.plate, choice, 0)->wavenumber());

  const auto state = std::make_shared<State>();
  state->growth = options.fringing ? detail::edge_extension(antenna) : 0;
  state->mode = detail::make_mode(antenna.plate, choice, state->growth);
  const detail::Mode& mode = *state->mode;
  const double k = options.fringing ? detail::resonant_wavenumber(antenna, mode, state->growth)
                                    : mode.wavenumber() / std::sqrt(antenna.eps_r);
  const double frequency = k / wavenumber(1);
  state->spectra.emplace(mode.rim(), frequency);

  double radiated = 0;
  detail::integrate_power({state->spectra->up_to(frequency), detail::one_volt}, frequency,
                          &radiated);
  const double permittivity = vacuum_permittivity * std::pow(mode.wavenumber() / k, 2);
  const double stored = permittivity / (2 * antenna.height) * mode.squared_voltage_integral();

  state->resonance =
      detail::with_losses(antenna, frequency, 2 * pi * frequency * stored / radiated);
  state->conductance = 2 * radiated / state->resonance.efficiency;
  state_ = state;
}

double CavityModel::edge_extension() const { return state_->growth; }

Resonance CavityModel::solve_resonance(const std::optional<Feed>&) const {
  return state_->resonance;
}

// One ampere at the feed raises the mode to Z/V(feed).
detail::Source CavityModel::solve_source(double top_frequency,
                                         const std::optional<Feed>& feed) const {
  const State* state = state_.get();
  detail::Source source{state->spectra->up_to(top_frequency), detail::one_volt};
  if (feed) {
    source.amplitude = [state, voltage = state->mode->voltage(feed->x, feed->y)](double f) {
      return voltage * state->unit_impedance(f);
    };
  }
  return source;
}

void CavityModel::solve_impedance(const Feed& feed, const Values& frequency, Complex* out) const {
  const double squared = std::pow(state_->mode->voltage(feed.x, feed.y), 2);
  detail::parallel_ranges(frequency.size(), 8192, 10, [&](detail::Range task) {
    for (std::size_t i = task.begin; i < task.end(); ++i) {
      out[i] = squared * state_->unit_impedance(frequency[i]);
    }
  });
}

void CavityModel::solve_impedance_map(const Values& x, const Values& y, double frequency, double,
                                      Complex* out) const {
  state_->mode->map_squared_voltage(x, y, state_->unit_impedance(frequency), out);
}

}  // namespace pifa_fast
