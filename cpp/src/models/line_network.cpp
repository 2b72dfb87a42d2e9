#include "models/line_network.hpp"

#include <algorithm>
#include <cmath>

#include "math/peaks.hpp"
#include "models/losses.hpp"

namespace pifa_fast::detail {
namespace {

using namespace std::complex_literals;

// Large enough to leave exactly 0 Ω on the short, as its square overflows.
constexpr double short_admittance = 1e200;

Strip strip_of(const Antenna& antenna, double width) {
  return {width, antenna.height, antenna.eps_r, antenna.thickness};
}

}  // namespace

Complex Line::looking_into(Complex load, double distance) const {
  const Complex t = 1i * std::tan(gamma * distance);
  return admittance * (load + admittance * t) / (admittance + load * t);
}

// Only decaying exponentials occur, so no loss is too great.
Complex Line::transfer(Complex load, double distance) const {
  const Complex delay = std::exp(-1i * gamma * distance);
  return 2 * admittance * delay / (admittance + load + (admittance - load) * delay * delay);
}

// ωW = ½βY₀∫(|V₊|² + |V₋|²) ds, with γ = β − jα.
double Line::stored(std::optional<Complex> load, double distance) const {
  const Complex reflection = load ? (admittance - *load) / (admittance + *load) : -1.0;
  const Complex round_trip = std::exp(-2.0 * 1i * gamma * distance);
  const double nepers = -2 * gamma.imag() * distance;
  const double mean_decay = nepers > 0 ? -std::expm1(-nepers) / nepers : 1;
  return gamma.real() * admittance / 2 * distance * mean_decay *
         (1 + std::norm(reflection) * std::abs(round_trip)) /
         std::norm(1.0 + reflection * round_trip);
}

Complex LineCircuit::admittance_along(double y) const {
  const Complex tangent = std::tan(along.gamma * std::clamp(y, 0.0, length));
  if (std::abs(tangent) * short_admittance <= along.admittance) return short_admittance;
  return -1i * along.admittance / tangent +
         along.looking_into(end_slot, length - std::min(y, length));
}

Complex LineCircuit::admittance_across(double x) const {
  if (!side_slot) return 0;
  const double offset = std::min(std::abs(x), width / 2);
  return across.looking_into(*side_slot, width / 2 - offset) +
         across.looking_into(*side_slot, width / 2 + offset);
}

Complex LineCircuit::impedance(double x, double y) const {
  const Complex admittance = admittance_along(y) + admittance_across(x);
  return std::conj(admittance) / std::norm(admittance) + Complex(0, 0);
}

LineBudget LineCircuit::budget(double x, double y) const {
  const double to_end = length - std::min(y, length);
  const Complex end_voltage = along.transfer(end_slot, to_end);
  // The end's susceptance is an open line of length ΔL.
  LineBudget budget{end_voltage, end_conductance * std::norm(end_voltage) / 2,
                    along.stored(std::nullopt, y) + along.stored(end_slot, to_end) +
                        along.stored(0.0, extension) * std::norm(end_voltage),
                    0};
  if (!side_slot) return budget;
  const double offset = std::min(std::abs(x), width / 2);
  for (const double distance : {width / 2 - offset, width / 2 + offset}) {
    budget.side_volts_squared += std::norm(across.transfer(*side_slot, distance));
    budget.in_lines += across.stored(*side_slot, distance);
  }
  budget.radiated += side_slot->real() * budget.side_volts_squared / 2;
  return budget;
}

LineNetwork::LineNetwork(const Antenna& antenna, const LineOptions& options)
    : antenna_(antenna),
      plate_(std::get<Rectangle>(antenna.plate)),
      options_(options),
      along_(hammerstad_jensen(strip_of(antenna, plate_.width))),
      across_(hammerstad_jensen(strip_of(antenna, plate_.length))),
      open_end_(options.extension.value_or(options.slots == 3 ? Extension::hammerstad
                                                              : Extension::fringing),
                strip_of(antenna, plate_.width), plate_.length) {}

LineCircuit LineNetwork::at(double frequency, double piece_frequency) const {
  const double k = wavenumber(frequency), length = plate_.length, height = antenna_.height;
  const double extension = open_end_.extension(k);
  const double conductance =
      end_conductance(options_.end_slot, plate_.width, height, k, wavenumber(piece_frequency));
  const Line along{1 / along_.impedance, k * std::sqrt(along_.eps_effective) *
                                             Complex(1, -loss_tangent(antenna_, frequency) / 2)};
  // ρ = √(1 − (L/(L + 2ΔL))²)
  const double rho = 2 * std::sqrt(extension * (length + extension)) / (length + 2 * extension);
  std::optional<Complex> side_slot;
  if (options_.slots == 3) side_slot = side_admittance(options_.side_slot, length, height, k);
  return {length,
          plate_.width,
          extension,
          conductance,
          along,
          {rho / across_.impedance, rho * along.gamma},
          conductance + along.looking_into(0, extension),
          side_slot};
}

double LineNetwork::peak_frequency(double x, double y) const {
  const double speed = speed_of_light / std::sqrt(along_.eps_effective), length = plate_.length;
  const double quarter_wave = speed / (4 * (length + at(speed / (4 * length)).extension));
  if (y < 1e-6 * length) return quarter_wave;
  const auto resistance = [&](double frequency, double piece_frequency) {
    return at(frequency, piece_frequency).impedance(x, y).real();
  };
  return highest_peak(resistance, quarter_wave / 4, 1.5 * quarter_wave).value_or(quarter_wave);
}

Resonance LineNetwork::resonance(double x, double y) const {
  const double frequency = peak_frequency(x, y);
  // Next to the short, the feed's own loop would hold more energy than the mode.
  const LineBudget budget = at(frequency).budget(x, std::max(y, plate_.length / 20));
  // A susceptance B stores ωW = ¼|V|²·ω dB/dω.
  const auto susceptance = [&](double f) { return at(f).side_slot.value_or(0).imag(); };
  const double in_sides = budget.side_volts_squared / 4 * frequency * slope(susceptance, frequency);
  const double stored = budget.in_lines + std::max(in_sides, 0.0);
  return with_losses(antenna_, frequency, stored / budget.radiated, budget.in_lines / stored);
}

}  // namespace pifa_fast::detail
