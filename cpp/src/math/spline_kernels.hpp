#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail {

/// Rows of x and of y, in whole packs, and then two rows for re and im.
struct SplinePoints {
  double* rows;
  std::size_t stride, count;
};

/// Writes Σ weight·|point − knot|⁵. Each knot is its x and y, and its weight's re and im.
template <Simd simd>
void sum_fifth_powers(Path<simd>, SplinePoints points, const double* knots, std::size_t knot_count);

}  // namespace pifa_fast::detail
