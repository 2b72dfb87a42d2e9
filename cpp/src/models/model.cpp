// The checks and the radiation that all models share.
#include "pifa_fast/model.hpp"

#include <algorithm>
#include <cmath>

#include "models/size_limit.hpp"
#include "radiation/radiate.hpp"
#include "runtime/errors.hpp"
#include "runtime/parallel.hpp"
#include "shapes/outline.hpp"

namespace pifa_fast {
namespace {

using detail::require_size;
using detail::show;

/// The highest frequency, or 0 if there is none.
double checked_top(const Antenna& antenna, const Values& frequency) {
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
  if (const double across = detail::wavelengths_across(antenna, wavenumber(top));
      across > detail::most_wavelengths) {
    detail::reject_size(antenna, across, "at frequency = " + show(top) + " Hz");
  }
  return top;
}

void require_grid(const char* name, std::size_t size, const Values& rows, const Values& columns) {
  require_size(name, size, rows.size() * columns.size());
}

void require_one_or(const char* name, const Values& values, std::size_t size) {
  if (values.size() != 1) require_size(name, values.size(), size);
}

}  // namespace

Model::Model(const Antenna& antenna) : antenna_(antenna) { validate(antenna); }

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
  return found;
}

detail::Source Model::checked_source(const Values& frequency,
                                     const std::optional<Feed>& feed) const {
  if (feed) detail::validate_feed(antenna_, *feed);
  return solve_source(checked_top(antenna_, frequency), feed);
}

Field Model::far_field(double theta, double phi, double frequency,
                       const std::optional<Feed>& feed) const {
  Field field;
  far_field(theta, phi, frequency, {{&field.e_theta, 1}, {&field.e_phi, 1}}, feed);
  return field;
}

void Model::far_field(const Values& theta, const Values& phi, const Values& frequency,
                      FieldOutput out, const std::optional<Feed>& feed) const {
  require_size("out.e_phi", out.e_phi.size, out.e_theta.size);
  require_one_or("theta", theta, out.e_theta.size);
  require_one_or("phi", phi, out.e_theta.size);
  require_one_or("frequency", frequency, out.e_theta.size);
  detail::radiate_scattered(checked_source(frequency, feed), theta, phi, frequency, out);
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
  detail::integrate_power(checked_source(frequency, feed), frequency, out.data);
}

Peak Model::peak(double frequency, const std::optional<Feed>& feed) const {
  return detail::find_peak(checked_source(frequency, feed), frequency);
}

QLimits Model::q_limits(double frequency) const {
  return pifa_fast::q_limits(wavenumber(checked_top(antenna_, frequency)) *
                             enclosing_radius(antenna_));
}

Complex Model::impedance(const Feed& feed, double frequency) const {
  Complex ohms;
  impedance(feed, frequency, {&ohms, 1});
  return ohms;
}

void Model::impedance(const Feed& feed, const Values& frequency, Span<Complex> out) const {
  require_size("out", out.size, frequency.size());
  detail::validate_feed(antenna_, feed);
  checked_top(antenna_, frequency);
  solve_impedance(feed, frequency, out.data);
}

void Model::impedance_map(const Values& x, const Values& y, double frequency, Span<Complex> out,
                          double probe_radius) const {
  require_grid("out", out.size, x, y);
  detail::require_positive("probe_radius", probe_radius);
  checked_top(antenna_, frequency);
  solve_impedance_map(x, y, frequency, probe_radius, out.data);
}

}  // namespace pifa_fast
