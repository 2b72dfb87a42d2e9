// The checks in front of the slot formulas.
#include "pifa_fast/slots.hpp"

#include <cmath>

#include "models/size_limit.hpp"
#include "models/slot_formulas.hpp"
#include "shapes/outline.hpp"

namespace pifa_fast {
namespace {

void validate_strip(const Strip& strip, double length) {
  validate(
      {Rectangle{length, strip.width}, strip.height, strip.eps_r, 0, infinity, strip.thickness});
}

double checked_wavenumber(const char* name, double size, double height, double frequency) {
  detail::require_length(name, size);
  detail::require_length("height", height);
  detail::require_positive("frequency", frequency);
  if (const double across = size * frequency / speed_of_light; across > detail::most_wavelengths) {
    detail::reject(
        name, "in metres, and at most " + detail::show(detail::most_wavelengths) + " wavelengths",
        detail::show(across, 4) + " wavelengths");
  }
  return wavenumber(frequency);
}

}  // namespace

Microstrip microstrip(const Strip& strip) {
  validate_strip(strip, 1);
  return detail::hammerstad_jensen(strip);
}

double end_slot_conductance(double width, double height, double frequency, EndSlot method) {
  const double k = checked_wavenumber("width", width, height, frequency);
  return detail::end_conductance(method, width, height, k, k);
}

double edge_extension(const Strip& strip, double frequency, Extension method,
                      std::optional<double> length) {
  validate_strip(strip, length.value_or(1));
  const double k = checked_wavenumber("width", strip.width, strip.height, frequency);
  const double plate = length.value_or(pi / (2 * k * std::sqrt(strip.eps_r)));
  return detail::OpenEnd(method, strip, plate).extension(k);
}

double end_slot_susceptance(const Strip& strip, double frequency, Extension method,
                            std::optional<double> length) {
  const double extension = edge_extension(strip, frequency, method, length);
  const Microstrip line = detail::hammerstad_jensen(strip);
  return std::tan(wavenumber(frequency) * std::sqrt(line.eps_effective) * extension) /
         line.impedance;
}

Complex side_slot_admittance(double length, double height, double frequency, SideSlot method) {
  return detail::side_admittance(method, length, height,
                                 checked_wavenumber("length", length, height, frequency));
}

}  // namespace pifa_fast
