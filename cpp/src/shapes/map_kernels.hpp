// One row of a feed-position map. Complex output is re, im, re, im, ...
#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail {

/// out[j] = factor·in[j]
template <Simd simd>
void scale_row(Path<simd>, double factor, const double* in, std::size_t count, double* out);

struct SemicircleMap {
  const double* powers;  // of s² in J_n(χs)/sⁿ. With none, the recurrence is used
  std::size_t terms;     // even
  const double* steps;   // miller_steps(χ, order)
  std::size_t pairs;
  std::size_t order;
  double inverse_radius;
  double scale_re, scale_im;
};

struct Chord {
  double x, y_low, y_high;
};

/// out[j] = scale·(J_n(χρ/a) sin nφ)² at (x, y[j]), or NaN off the chord. The y are padded to
/// whole packs.
template <Simd simd>
void map_semicircle_row(Path<simd>, const SemicircleMap& map, Chord chord, const double* y,
                        std::size_t count, double* out);

/// What the images of a probe near the rim give, from a row's s and a column's p and q.
enum class ImageTerm {
  short_and_open,  // (s + p)/(s + q)
  two_open,        // 1/((s + p)(s + q))
  arc,             // 1 + q/(s + p)²
};

struct ImageRow {
  double s, offset, y_low, y_high;
};

struct ImageColumn {
  double p, q;
};

/// The inputs are padded to whole packs.
struct ImageSum {
  ImageTerm term;
  double resistance, reactance;
  ImageRow row;
  const double *y, *p, *q;
  const double* smooth;
  std::size_t count;
  double* out;
};

/// out[j] = smooth[j] + (resistance + j·reactance)·(offset + ln term), or NaN off the plate.
template <Simd simd>
void add_images(Path<simd>, ImageSum job);

}  // namespace pifa_fast::detail
