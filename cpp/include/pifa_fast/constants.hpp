#pragma once

#include <complex>
#include <limits>

namespace pifa_fast {

using Complex = std::complex<double>;

inline constexpr double pi = 3.14159265358979323846;
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double speed_of_light = 299792458.0;          // m/s
inline constexpr double free_space_impedance = 376.730313412;  // Ω
inline constexpr double vacuum_permeability = free_space_impedance / speed_of_light;
inline constexpr double vacuum_permittivity = 1 / (free_space_impedance * speed_of_light);

/// The free-space wavenumber ω/c, in rad/m.
constexpr double wavenumber(double frequency) { return 2 * pi / speed_of_light * frequency; }

}  // namespace pifa_fast
