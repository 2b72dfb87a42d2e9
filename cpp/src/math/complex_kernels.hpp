// Complex values are re, im, re, im, ..., and every stride counts doubles.
#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail {

struct ComplexUpdate {
  const double* left;  // element (i, p) is at i·row_step + p·term_step
  std::size_t row_step, term_step;
  const double* right;  // [terms, right_stride]
  std::size_t right_stride;
  double* out;  // [rows, out_stride]
  std::size_t out_stride;
  std::size_t rows, terms, columns;

  static constexpr std::size_t most_terms = 64;
};

/// out[i, j] −= Σ_p left[i, p]·right[p, j]
template <Simd simd>
void subtract_product(Path<simd>, ComplexUpdate job);

}  // namespace pifa_fast::detail
