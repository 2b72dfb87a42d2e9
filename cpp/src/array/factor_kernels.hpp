// The array factor at bearings (sx, sy). Counts are whole packs, and complex values are re, im, ...
#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail {

/// A weight at (x, y), in radians of free space.
struct PointSource {
  double x, y, re, im;
};

struct FactorJob {
  const double* sx;
  const double* sy;
  std::size_t count;
  double* out;
};

/// out = Σ weight·e^{j(x·sx + y·sy)}, or with `scale` out times that.
template <Simd simd>
void sum_sources(Path<simd>, const PointSource* sources, std::size_t count, bool scale,
                 FactorJob job);

/// Samples over the square |sx|, |sy| ≤ 1 and a margin, and the window that interpolates them.
struct FactorGrid {
  static constexpr std::size_t taps = 12, terms = 13, window_stride = 40;

  const double* samples;  // [sy, sx]
  std::size_t stride;
  double x_scale, y_scale;    // samples for each unit of sx and of sy
  double x_offset, y_offset;  // where the first tap falls at 0
  /// [terms, window_stride]: polynomials on [−1, 1] with the highest power first. A row has each
  /// tap's twice over, and then each once.
  const double* window;
};

/// out = Σ_ij window_i(sy)·window_j(sx)·samples[i, j].
template <Simd simd>
void interpolate_factor(Path<simd>, FactorGrid grid, FactorJob job);

}  // namespace pifa_fast::detail
