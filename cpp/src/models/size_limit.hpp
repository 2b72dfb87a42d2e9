// Series lengths grow with the electrical size, and an antenna this large is a mistake of units.
#pragma once

#include <stdexcept>
#include <string>

#include "pifa_fast/antenna.hpp"
#include "runtime/errors.hpp"

namespace pifa_fast::detail {

inline constexpr double most_wavelengths = 50;

inline double wavelengths_across(const Antenna& antenna, double k) {
  return k * enclosing_radius(antenna) / pi;
}

[[noreturn]] inline void reject_size(const Antenna& antenna, double wavelengths,
                                     const std::string& where) {
  throw std::invalid_argument("the antenna is " + show(2 * enclosing_radius(antenna), 4) +
                              " m across, which is " + show(wavelengths, 4) + " wavelengths " +
                              where + "; at most " + show(most_wavelengths) +
                              " are allowed. Sizes are in metres: were millimetres given?");
}

}  // namespace pifa_fast::detail
