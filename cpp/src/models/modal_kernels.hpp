#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail {

/// A(k) = Σ_n T_n(2k²/top² − 1)·(real_n + jk³·radiation_n) + j·loss·I, complex and symmetric.
struct ModalSeries {
  const double* entries;  // a row for each i ≥ j: `terms` of real, then `terms` of radiation
  std::size_t stride, modes, terms;
  double top;
};

/// Solves A a = drive at `size` wavenumbers side by side.
struct ModalSweep {
  static constexpr std::size_t size = 8;
  double k[size], loss[size];
  const double* drive;                          // [modes, size]
  const double* added;                          // to Re A, [i ≥ j, size]; or null
  double response_re[size], response_im[size];  // driveᵀa
  double radiated[size];                        // a†(Im A − loss·I)a, if asked for
};

constexpr std::size_t sweep_scratch(const ModalSeries& series) {
  return ModalSweep::size * (3 * series.modes * (series.modes + 5) / 2 + series.terms);
}

/// `scratch` is aligned to a cache line.
template <Simd simd>
void sweep_modes(Path<simd>, ModalSeries series, bool with_power, double* scratch,
                 ModalSweep& sweep);

}  // namespace pifa_fast::detail
