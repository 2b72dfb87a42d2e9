#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail {

inline constexpr std::size_t tile_side = 48, tile_area = tile_side * tile_side;

template <class Real>
struct TileProduct {
  const Real* tile;  // square, row by row
  bool transposed;
  const Real* right;  // [tile_side, width]
  Real* out;          // the same
  std::size_t width;  // a multiple of 16
  const Real* next;   // a tile that is fetched meanwhile
};

/// out −= tile·right
template <Simd simd, class Real>
void subtract_tile_product(Path<simd>, TileProduct<Real> job);

}  // namespace pifa_fast::detail
