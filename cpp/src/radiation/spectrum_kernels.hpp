// Both shapes are mirror symmetric, so one of N_x and N_y is even in sx and the other odd.
// N_x is the even one if the rim voltage is `symmetric`.
#pragma once

#include "radiation/block.hpp"
#include "runtime/dispatch.hpp"

namespace pifa_fast::detail {

/// The coefficients of T_n, for one order n.
struct RectangleTerm {
  double across;      // of the even part of N if n is even, else of the odd part
  double along_even;  // its partner in the even part: the real part if n is even, else imaginary
  double along_odd;   // the same in the odd part
};

/// even = Σ_{n even} across·T_n(sx) · Σ_n along_even·T_n(sy)·(1 or j)
/// odd = jΣ_{n odd} across·T_n(sx) · Σ_n along_odd·T_n(sy)·(1 or j)
template <Simd simd>
void rectangle_spectrum(Path<simd>, const RectangleTerm* terms, std::size_t pairs, bool symmetric,
                        Block& block, std::size_t count, const Upcoming& upcoming);

/// The coefficients of J_p cos pφ and J_p sin pφ, for one order p.
struct Harmonic {
  double cosine, sine;
};

struct SemicircleSeries {
  const double* steps;  // miller_steps(top·a, ...)
  const Harmonic* harmonics;
  std::size_t pairs;
  std::size_t even_pairs, odd_pairs;  // past these, the even or odd orders have no harmonics
  bool symmetric;
};

/// even = Σ_{p even} cosine·J_p cos pφ + jΣ_{p odd} sine·J_p sin pφ
/// odd = Σ_{p even} sine·J_p sin pφ + jΣ_{p odd} cosine·J_p cos pφ,  with J_p = J_p(ka sinθ)
template <Simd simd>
void semicircle_spectrum(Path<simd>, const SemicircleSeries& series, Block& block,
                         std::size_t count, const Upcoming& upcoming);

}  // namespace pifa_fast::detail
