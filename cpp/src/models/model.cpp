// The checks and the radiation that all models share.
#include "pifa_fast/model.hpp"

#include <algorithm>
#include <cmath>

#include "models/losses.hpp"
#include "models/size_limit.hpp"
#include "radiation/radiate.hpp"
#include "runtime/errors.hpp"
#include "runtime/parallel.hpp"
#include "shapes/outline.hpp"

namespace pifa_fast {
namespace {

using detail::require_one_or;
using detail::require_size;
using detail::show;

void require_grid(const char* name, std::size_t size, const Values& rows, const Values& columns) {
  require_size(name, size, rows.size() * columns.size());
}

void require_frequency_fits(const Antenna& antenna, double radius, double frequency) {
  if (const double across = detail::wavelengths_across(radius, wavenumber(frequency));
      across > detail::most_wavelengths) {
    detail::reject_size(antenna, across, "at frequency = " + show(frequency) + " Hz");
  }
}

void warn_of_materials(const Antenna& antenna, double frequency, std::vector<std::string>& found) {
  if (const double share = antenna.thickness / detail::resonant_length(antenna.plate);
      share > 0.1) {
    found.push_back("thickness = " + show(antenna.thickness) + " m is " + show(share, 3) +
                    " of the plate's length; the model holds for a thin plate, up to about 0.1. "
                    "Copper foil is about 35 um, which is 35e-6 m");
  }
  if (antenna.tan_delta > 0.2) {
    found.push_back("tan_delta = " + show(antenna.tan_delta) +
                    " is beyond the small losses that the model holds for, up to about 0.2. "
                    "It is no percentage: FR-4 has 0.02");
  }
  if (antenna.conductivity < 1e4) {
    found.push_back("conductivity = " + show(antenna.conductivity) +
                    " S/m is far below any metal's: copper has 58 MS/m, which is 5.8e7 S/m");
  } else if (const double q = detail::conductor_q(antenna, frequency); q < 10) {
    found.push_back("height = " + show(antenna.height) +
                    " m is too low for metal of this conductivity and thickness: its loss alone "
                    "gives a Q of " +
                    show(q, 3) + ", and the model holds down to about 10");
  }
}

}  // namespace

Model::Model(const Antenna& antenna) : antenna_(antenna), radius_(enclosing_radius(antenna)) {
  validate(antenna);
}

Resonance Model::resonance(const std::optional<Feed>& feed) const {
  if (feed) detail::validate_feed(antenna_, *feed);
  return solve_resonance(feed);
}

std::vector<std::string> Model::warnings() const {
  std::vector<std::string> found = own_warnings();
  const auto check = [&](const char* name, double ratio, double limit) {
    if (ratio <= limit) return;
    found.push_back("height = " + show(antenna_.height) + " m is " + show(ratio, 3) + " of " +
                    name + "; the model holds for a thin cavity, up to about " + show(limit));
  };
  const double wavelength = speed_of_light / (resonance().frequency * std::sqrt(antenna_.eps_r));
  check("the resonant wavelength in the substrate", antenna_.height / wavelength, 0.04);
  check("the plate's length", antenna_.height / detail::resonant_length(antenna_.plate), 0.3);
  if (const auto* rectangle = std::get_if<Rectangle>(&antenna_.plate)) {
    check("the plate's width", antenna_.height / rectangle->width, 1);
  }
  warn_of_materials(antenna_, resonance().frequency, found);
  return found;
}

double Model::checked_top(const Values& frequency, const std::optional<Feed>& feed) const {
  if (feed) detail::validate_feed(antenna_, *feed);
  const Values distinct = frequency.unrepeated();
  double top = 0;
  constexpr std::size_t piece = 256;
  detail::for_each_piece({0, distinct.size()}, piece, [&](detail::Range part) {
    double scratch[piece];
    const double* hertz = distinct.read(part.begin, part.size, scratch);
    for (std::size_t i = 0; i < part.size; ++i) {
      detail::require_positive("frequency", hertz[i]);
      top = std::max(top, hertz[i]);
    }
  });
  require_frequency_fits(antenna_, radius_, top);
  return top;
}

detail::Source Model::checked_source(const Values& frequency,
                                     const std::optional<Feed>& feed) const {
  return solve_source(checked_top(frequency, feed), feed);
}

Field Model::far_field(double theta, double phi, double frequency,
                       const std::optional<Feed>& feed) const {
  if (feed) detail::validate_feed(antenna_, *feed);
  detail::require_positive("frequency", frequency);
  require_frequency_fits(antenna_, radius_, frequency);
  return detail::radiate_toward(solve_source(frequency, feed), theta, phi, frequency);
}

void Model::far_field(const Values& theta, const Values& phi, const Values& frequency,
                      FieldOutput out, const std::optional<Feed>& feed) const {
  require_size("out.e_phi", out.e_phi.size, out.e_theta.size);
  require_one_or("theta", theta.size(), out.e_theta.size);
  require_one_or("phi", phi.size(), out.e_theta.size);
  require_one_or("frequency", frequency.size(), out.e_theta.size);
  const detail::Source highest = checked_source(frequency, feed);
  if (frequency.size() == 1 || !shape_follows_frequency()) {
    return detail::radiate_scattered(highest, theta, phi, frequency, out);
  }
  detail::radiate_each_frequency([&](double hertz) { return solve_source(hertz, feed); }, theta,
                                 phi, frequency, out);
}

void Model::pattern(const Values& theta, const Values& phi, double frequency, FieldOutput out,
                    const std::optional<Feed>& feed) const {
  require_grid("out.e_theta", out.e_theta.size, theta, phi);
  require_grid("out.e_phi", out.e_phi.size, theta, phi);
  detail::radiate_grid(checked_source(frequency, feed), theta, phi, frequency, out);
}

double Model::radiated_power(double frequency, const std::optional<Feed>& feed) const {
  double power = 0;
  radiated_power(frequency, {&power, 1}, feed);
  return power;
}

void Model::radiated_power(const Values& frequency, Span<double> out,
                           const std::optional<Feed>& feed) const {
  require_size("out", out.size, frequency.size());
  solve_power(frequency, checked_top(frequency, feed), feed, out.data);
}

void Model::solve_power(const Values& frequency, double top_frequency,
                        const std::optional<Feed>& feed, double* out) const {
  detail::integrate_power(solve_source(top_frequency, feed), frequency, out);
}

double Model::efficiency(double frequency, const std::optional<Feed>& feed) const {
  return solve_efficiency(checked_top(frequency, feed), feed);
}

double Model::solve_efficiency(double, const std::optional<Feed>& feed) const {
  return solve_resonance(feed).efficiency;
}

Peak Model::peak(double frequency, const std::optional<Feed>& feed) const {
  return detail::find_peak(checked_source(frequency, feed), frequency);
}

QLimits Model::q_limits(double frequency) const {
  return pifa_fast::q_limits(wavenumber(checked_top(frequency, {})) * radius_);
}

Complex Model::impedance(const Feed& feed, double frequency) const {
  Complex ohms;
  impedance(feed, frequency, {&ohms, 1});
  return ohms;
}

void Model::impedance(const Feed& feed, const Values& frequency, Span<Complex> out) const {
  require_size("out", out.size, frequency.size());
  checked_top(frequency, feed);
  solve_impedance(feed, frequency, out.data);
}

void Model::impedance_map(const Values& x, const Values& y, double frequency, Span<Complex> out,
                          double probe_radius) const {
  require_grid("out", out.size, x, y);
  detail::require_positive("probe_radius", probe_radius);
  checked_top(frequency, {});
  solve_impedance_map(x, y, frequency, probe_radius, out.data);
}

}  // namespace pifa_fast
