#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail::compressed {

/// The parts of G = e^{−jkR}/R: 1/R, (cos kR − 1)/R and −sin kR/R.
enum GreenPart : std::size_t { static_part, real_part, imaginary_part, green_parts };

/// One support against many, each as four points. The registers run across the many.
struct GreenMeans {
  const double (*points)[4];                // [axis, point]
  const double (*shapes)[4];                // [shape, point]
  unsigned wanted_shapes;                   // a bit for each
  const double* others;                     // [3 axes and then their shapes, point, stride]
  std::size_t other_shapes, count, stride;  // the stride is a multiple of pack_multiple
  double k;
  bool with_static, with_waves;
  double* out;  // [part, own shape, other shape of 4, stride]
};

/// out[part, a, b, j] = Σ_pq shapes[a, p]·G_part(|r_p − r_jq|)·shapes_j[b, q]
template <Simd simd>
void green_means(Path<simd>, GreenMeans job);

/// out[j] = Σ_t (re_t + j·im_t)·values[t·step + j], added to complex values.
struct WeightedFloats {
  const float* values;
  std::size_t step, terms, count;
  const double* weights;  // complex
  double* out;
};
template <Simd simd>
void add_weighted_floats(Path<simd>, WeightedFloats job);

template <Simd simd>
void widen_floats(Path<simd>, const float* from, std::size_t count, double* to);

}  // namespace pifa_fast::detail::compressed
