// One row of a feed-position map. Complex output is re, im, re, im, ...
#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail {

/// out[j] = factor·in[j]
template <Simd simd>
void scale_row(Path<simd>, double factor, const double* in, std::size_t count, double* out);

struct SemicircleMap {
  const double* steps;  // miller_steps(χ, order)
  std::size_t pairs;
  std::size_t order;
  double inverse_radius;
  double scale_re, scale_im;
};

struct Chord {
  double x, y_low, y_high;
};

/// out[j] = scale·(J_n(χρ/a) sin nφ)² at (x, y[j]), or NaN off the chord.
template <Simd simd>
void map_semicircle_row(Path<simd>, const SemicircleMap& map, Chord chord, const double* y,
                        std::size_t count, double* out);

}  // namespace pifa_fast::detail
