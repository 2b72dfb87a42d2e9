#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail {

/// One point's gain as a function of the last two parts, γ and η. A squared magnitude is
/// u(η)·F·u(γ), where u(γ) = (1, Re γ, Im γ, |γ|²).
struct PairGain {
  double above[4][4], below[4][4];  // Σ|N|² and |D|²
  double divisor[4][2];             // D's complex factors of 1, γ, η and γη
  bool is_known;
};

/// Three slots of a circuit whose other parts are chosen.
struct PartScan {
  static constexpr std::size_t padding = 8;  // that follows each row of `table`, and `gains`
  const double* table;                       // [point, 3, stride]: each part's Re γ, Im γ and |γ|²
  const double* amplitudes;                  // [point, row, 8], complex; bit 0 is the first slot
  std::size_t stride, points, rows;
  std::size_t begin[3], size[3];
  std::size_t* order;  // of the points. Those that have ruled parts out move forward
  PairGain* pairs;     // room for each point
  double *slack, *gains;
  std::size_t* blocks;  // these three: room for each part
  double floor;
  std::size_t chosen[3];
};

/// With this part in the first slot. If two others exceed `floor`, it sets that and `chosen`.
template <Simd simd>
bool scan_pairs(Path<simd>, PartScan& job, std::size_t first);

}  // namespace pifa_fast::detail
