#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail {

struct RowProduct {
  const double* weights;  // [rows, weight_stride]
  std::size_t rows, terms, weight_stride;
  const double* table;  // [terms, table_stride], padded to whole multiples of `padding`
  std::size_t table_stride;
  double* out;  // [rows, out_stride]
  std::size_t width, out_stride;

  static constexpr std::size_t padding = 32;
};

/// out[i, j] = Σ_n weights[i, n]·table[n, j], for j < width.
template <Simd simd>
void multiply_rows(Path<simd>, const RowProduct& product);

/// A second place for rows of complex values: times `sign`, in reverse, just before `end`.
struct RowImage {
  double* end;  // of the first row
  double sign;
};

/// Writes the image too. Where the two overlap, the product itself stays.
template <Simd simd>
void multiply_rows(Path<simd>, const RowProduct& product, RowImage image);

}  // namespace pifa_fast::detail
