// Sums over the entries that wave_kernels.hpp fills. An entry has 12 or 16 terms.
#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail::fullwave {

/// out[j] += Σ_t entries[j, t]·weights[t]
template <Simd simd>
void add_weighted_entries(Path<simd>, const float* entries, std::size_t size, std::size_t count,
                          const double* weights, double* out);

/// A register holds two terms of each of several vectors. So a row of values has each one twice.
inline constexpr std::size_t entry_vectors = 8, entry_lanes = 2 * entry_vectors;

/// Entries times real vectors.
template <class Real>
struct EntryProduct {
  const float* entries;  // (i, p) is at i·row_step + p·column_step
  std::size_t size, row_step, column_step;
  std::size_t rows, columns;
  std::size_t vectors;  // `entry_vectors`, or half as many
  const Real* values;   // [column, entry_lanes]
  Real* out;            // [row, pair of terms, entry_lanes]
  const float* next;    // entries that are fetched meanwhile, with their own steps
  std::size_t next_row_step, next_column_step;
};

/// out[i, b] += Σ_p entries[i, p]·values[p, b]
template <Simd simd, class Real>
void add_entry_product(Path<simd>, EntryProduct<Real> job);

}  // namespace pifa_fast::detail::fullwave
