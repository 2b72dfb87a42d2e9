#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail::fullwave {

/// Each item is a point, or a line along which ρ² = constant + t·(linear + t·quadratic).
struct SpreadingSum {
  static constexpr std::size_t room = 4 * pack_multiple;
  alignas(64) double weights[room], constants[room], linears[room], quadratics[room];
  std::size_t count;
  double height;
  bool within;
  const double* nodes;  // t and its weight, for each node on a line; or null for points
  std::size_t node_count;
};

/// Σ weight·(K(ρ) − K(0)), or if `within`, the same of ∫(K − K(0))·ρ dρ/ρ² from 0 to ρ.
template <Simd simd>
double sum_spreading(Path<simd>, SpreadingSum& job);

}  // namespace pifa_fast::detail::fullwave
