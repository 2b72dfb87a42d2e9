// How a dielectric's permittivity follows the frequency.
#pragma once

#include "mesh/conductors.hpp"

namespace pifa_fast::detail::fullwave {

/// Relative and complex, at the wavenumber k of free space. The Djordjevic-Sarkar model is
/// ε = ε_∞ + Δ·ln((f₂ + jf)/(f₁ + jf)), with f₁ = 1 kHz and f₂ = 1 THz.
inline Complex permittivity_at(const Dielectric& block, double k) {
  if (block.frequency == 0) return block.permittivity;
  const auto relaxation = [](double hertz) {
    return std::log(Complex(1e12, hertz) / Complex(1e3, hertz));
  };
  const Complex given = relaxation(block.frequency);
  return block.permittivity +
         block.permittivity.imag() / given.imag() * (relaxation(k / wavenumber(1)) - given);
}

}  // namespace pifa_fast::detail::fullwave
