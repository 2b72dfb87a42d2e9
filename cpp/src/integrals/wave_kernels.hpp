// A matrix is kept at several wavenumbers, its nodes. An entry holds all their real parts and then
// all their imaginary parts, so the registers run across the nodes, and nothing is gathered.
#pragma once

#include <cstddef>

#include "mesh/share.hpp"
#include "runtime/dispatch.hpp"

namespace pifa_fast::detail::fullwave {

inline constexpr std::size_t node_count = 8, entry_size = 2 * node_count;

/// A piece as four points.
struct PiecePoints {
  static constexpr std::size_t count = 4;
  double at[3][count];
  double weights[3][count];  // times 1, u and v
  double axes[2][3];
  const Share* shares;
  std::size_t share_count;
};

/// One piece against many, for the functions in some rows of the matrix.
struct WaveRows {
  const double* wavenumbers;
  const PiecePoints* piece;
  double sign;  // −1 for an image
  const PiecePoints* others;
  const double* potentials;  // the static mean of 1/R with each, or null to leave it out
  std::size_t other_count;
  std::size_t first_row, end_row;  // which is the end of the columns too
  double* out;                     // the first row
  std::size_t stride;
};

/// Adds k²∬f·f′g − ∬(∇·f)(∇·f′)(g + jk + 1/R), where g = (e^{−jkR} − 1)/R is smooth.
/// The constant jk changes nothing, since no function has a net charge, but it saves digits.
template <Simd simd>
void add_waves(Path<simd>, const WaveRows& job);

/// Currents at four points, in any direction and with no charge.
struct PointCurrents {
  double at[3][PiecePoints::count];
  const PointShare* shares;
  std::size_t share_count;
};

/// One against many. All its functions are in the rows, and all theirs in the columns.
struct PointWaveRows {
  const double* wavenumbers;
  const PointCurrents* piece;
  const PointCurrents* others;
  const double* statics;  // [other, own point, its point]: what stands for 1/R
  std::size_t other_count;
  std::size_t first_row;
  double* out;
  std::size_t stride;
};

/// Adds k²·Σ moment·moment′·(g + 1/R) over the pairs of points.
template <Simd simd>
void add_point_waves(Path<simd>, const PointWaveRows& job);

/// Entries times real vectors.
struct EntryProduct {
  static constexpr std::size_t vectors = 8;
  const double* entries;  // (i, p) is at i·row_step + p·term_step
  std::size_t row_step, term_step;
  std::size_t rows, terms;
  const double* values;  // [terms, vectors]
  double* out;           // [rows, out_stride], each row [vectors, entry_size]
  std::size_t out_stride;
};

/// out[i, b] += Σ_p entries[i, p]·values[p, b]
template <Simd simd>
void add_entry_product(Path<simd>, EntryProduct job);

}  // namespace pifa_fast::detail::fullwave
