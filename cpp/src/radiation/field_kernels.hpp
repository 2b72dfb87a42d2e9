// The passes before and after a spectrum's, for any shape. Complex output is re, im, re, im, ...
#pragma once

#include "radiation/block.hpp"
#include "runtime/dispatch.hpp"

namespace pifa_fast::detail {

/// Fills the block's directions, with (sx, sy) = scale·sinθ·(cosφ, sinφ).
template <Simd simd>
void load_directions(Path<simd>, const double* theta, const double* phi, double scale, Block& block,
                     std::size_t count);

/// E_θ = factor·N·φ̂ and E_φ = −factor·N·θ̂.
template <Simd simd>
void project_field(Path<simd>, const Block& block, std::size_t count, double factor_re,
                   double factor_im, double* e_theta, double* e_phi);

/// |N|² − |N·r̂|², with r̂'s horizontal part = unscale·(sx, sy). `out` holds a whole block.
template <Simd simd>
void transverse_intensity(Path<simd>, const Block& block, std::size_t count, double unscale,
                          double* out);

struct RowProduct {
  const double* weights;  // [rows, terms]
  std::size_t rows, terms;
  const double* table;  // [terms, table_stride], padded to whole multiples of `padding`
  std::size_t table_stride;
  double* out;  // [rows, out_stride]
  std::size_t width, out_stride;

  static constexpr std::size_t padding = 32;
};

/// out[i, j] = Σ_n weights[i, n]·table[n, j], for j < width.
template <Simd simd>
void multiply_rows(Path<simd>, const RowProduct& product);

}  // namespace pifa_fast::detail
