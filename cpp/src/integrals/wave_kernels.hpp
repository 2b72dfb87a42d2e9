// An entry of the matrix holds several terms, whose sum with the right weights is its dynamic part
// at any wavenumber of a band. The registers run across the terms, so nothing is gathered.
#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail::fullwave {

/// A value for each of the band's functions of R.
struct alignas(64) Waves {
  static constexpr std::size_t count = 16;
  float lanes[count];
};

/// Over one step in R, from the constant up.
struct WaveCubic {
  Waves by_power[4];
};

/// Term t is by_current·∬f·f′(g − offset) + by_charge·∬(∇·f)(∇·f′)g′, where g is function t.
struct WaveTerms {
  std::size_t size;  // of an entry: 12 or 16
  /// Then function t is u^t with u = R·steps_a_metre, and g′ is function t + 2, but function 1 for
  /// the first term. Otherwise the functions are in a table, and g′ is g.
  bool of_powers;
  const WaveCubic* cubics;
  float steps_a_metre, last_step;
  Waves offset;
  Waves by_static;  // g gains this times 1/R
  double by_current[Waves::count], by_charge[Waves::count];
};

/// Four points, from an origin on the structure.
struct WavePoints {
  static constexpr std::size_t count = 4;
  float at[3][count];
};

/// As a LocalFunction has it.
struct PieceCurrent {
  unsigned function;
  float mean, slope;
};

struct PiecePoints : WavePoints {
  float weights[count], along[2][count];  // each point's share, and its u and v
  float axes[2][3];
  const PieceCurrent* currents;  // those along the first axis come first
  unsigned ends[2];              // of the two kinds
};

/// One piece against many.
struct PieceRows {
  const WaveTerms* terms;
  const PiecePoints* own;
  Waves* const* rows;  // [its current][column]: they gain ∬f·f′(g − offset)
  Waves* potentials;   // [other]: the means of g, which have the same bits in either order
  const PiecePoints* others;
  std::size_t other_count;
  bool is_image;  // then it is subtracted from both. Otherwise it overwrites the potentials
};

template <Simd simd>
void add_waves(Path<simd>, PieceRows job);

/// A function's current on one source, in any direction and with no charge.
struct PointMoments {
  unsigned source;
  float moments[3][WavePoints::count];
};

struct PointColumn {
  const PointMoments *begin, *end;  // by rising source
  unsigned axis_count, axes[3];     // that are not all 0: most currents on a sheet have one
};

/// For each pair of points of two sources.
struct PointWaves {
  Waves by_pair[WavePoints::count * WavePoints::count];
};

/// One source against the first of all sources, in the columns before `end`.
struct PointRows {
  const WaveTerms* terms;
  const WavePoints* own;
  const PointMoments* moments;  // of each row
  Waves* const* rows;           // [row][column]
  std::size_t row_count;
  const WavePoints* others;
  const unsigned* lowest;  // each one's first function
  /// For each other source, what stands for 1/R, as [own point, its point], or null for 1/R itself.
  const double* const* near;
  PointWaves* room;  // for each other source
  std::size_t other_count;
  const PointColumn* columns;
  std::size_t end;
};

template <Simd simd>
void add_waves(Path<simd>, PointRows job);

/// A function's ∫∇·f over a piece.
struct PieceCharge {
  std::size_t piece;
  double value;
};

/// The charges' sums are in doubles, since they nearly cancel.
struct RowEntries {
  const WaveTerms* terms;
  const Waves* const* potentials;  // [own charge][piece]
  const double* own_charges;
  std::size_t own_count, piece_count;
  double* room;                     // [piece, Waves::count]
  const PieceCharge* charges;       // by column
  const std::size_t* first_charge;  // of each column, and their end
  Waves* currents;                  // zeros are left in their place
  const double* inductances;        // ∬f·f′/R of the pieces
  std::size_t columns;
  float* entries;
};

template <Simd simd>
void write_entries(Path<simd>, RowEntries job);

}  // namespace pifa_fast::detail::fullwave
