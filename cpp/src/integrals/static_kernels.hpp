#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail::fullwave {

/// A polygon in the plane w = 0, and points (u, v, w) in whole packs.
struct PolygonPotentials {
  std::size_t corners;  // 3 or 4, anticlockwise
  double corner_u[4], corner_v[4];
  double *u, *v, *w;
  std::size_t count;
};

/// Overwrites each point's u, v and w with ∫u′/R dS′, ∫v′/R dS′ and ∫1/R dS′.
template <Simd simd>
void integrate_polygon(Path<simd>, PolygonPotentials job);

}  // namespace pifa_fast::detail::fullwave
