// A complex symmetric matrix W at four frequencies at once, as its lower triangle.
#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail::freeform {

struct alignas(64) Quad {
  static constexpr std::size_t size = 4;
  double re[size], im[size];
};

/// Rows 2a and 2a + 1 both have 2a + 2 entries, so the triangle is made of 2 × 2 blocks. It has no
/// linkage, since each instruction set needs a copy of its own.
static constexpr std::size_t row_start(std::size_t row) { return (row / 2 + 1) * (row + row % 2); }

inline constexpr std::size_t most_pivots = 32;

struct Pivots {
  const std::size_t* rows;
  std::size_t count;
};

/// The first column of W − W[:, T]·W[T, T]⁻¹·W[T, :], for the pivots T.
struct PivotTrial {
  const Quad* entries;
  Pivots pivots;
  std::size_t outputs;  // the rows that come before any pivot
  Quad* corner;         // gets its first element
  double* squares;      // gets the sum of the squared magnitudes of the other outputs
};

template <Simd simd>
void try_pivots(Path<simd>, const PivotTrial& job);

/// W becomes W − C·W[T, T]⁻¹·Cᵀ − 2·E·Σ·Eᵀ, where C = W[:, T] − E·Σ. E has the unit columns of T,
/// and Σ is 1 for a row that is swept in, and −1 for one that is swept out again.
struct PivotSweep {
  Quad* entries;
  std::size_t size;  // even
  Pivots pivots;
  const double* signs;
  Quad* scratch;  // for 2·size·pivots
};

template <Simd simd>
void sweep_pivots(Path<simd>, const PivotSweep& job);

}  // namespace pifa_fast::detail::freeform
