// Complex values are re, im, re, im, ..., and every stride counts doubles.
#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail {

struct ProductUpdate {
  bool complex;
  const double* left;  // element (i, p) is at i·row_step + p·term_step
  std::size_t row_step, term_step;
  const double* right;  // [terms, right_stride]
  std::size_t right_stride;
  double* out;  // [rows, out_stride]
  std::size_t out_stride;
  std::size_t rows, terms, width;  // the width counts doubles
  double factor = 1;

  /// With more terms, `right` is read in place, and its rows must be padded to whole cache lines.
  static constexpr std::size_t most_terms = 128;
};

/// out[i, j] −= factor·Σ_p left[i, p]·right[p, j]
template <Simd simd>
void subtract_product(Path<simd>, ProductUpdate job);

/// [A b] = Σ_t weight_t·term_t, where A is small and symmetric, and the weights are complex.
struct ReducedSystem {
  const double* terms;  // [row, term, stride], of which the upper triangle counts
  const double* weights;
  std::size_t term_count, size, stride;  // a row has room to a multiple of 16
  std::size_t width;                     // of A and b together
  double* factors;                       // [row, re or im, stride]
  double* inverse_pivots;                // complex
  double* scratch;                       // complex, one for each row
};

/// With A = UᵀDU, `factors` gets DU and U⁻ᵀb. It is undefined left of the diagonal.
template <Simd simd>
void factor_reduced(Path<simd>, ReducedSystem job);

}  // namespace pifa_fast::detail
