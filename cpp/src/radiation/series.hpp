// N as the SIMD kernels take it: plain coefficients in (sx, sy) = (u, v)/top.
// One mode of either shape is mirror symmetric, so its N has a part that is even in sx and one that
// is odd. N_x is the even one if the rim voltage is `symmetric`, and otherwise N_y is.
#pragma once

#include <cstddef>

namespace pifa_fast::detail {

/// The coefficients of B_n, for one order n.
struct RectangleTerm {
  double across;      // of the even part of N if n is even, else of the odd part
  double along_even;  // its partner in the even part: the real part if n is even, else imaginary
  double along_odd;   // the same in the odd part
};

/// even = Σ_{n even} across·B_n(sx) · Σ_n along_even·B_n(sy)·(1 or j)
/// odd = jΣ_{n odd} across·B_n(sx) · Σ_n along_odd·B_n(sy)·(1 or j)
struct RectangleSeries {
  const RectangleTerm* terms;
  std::size_t pairs;
  bool powers;  // B_n(s) is sⁿ, or else T_n(s)
  bool symmetric;

  int parity() const { return symmetric ? 1 : -1; }
};

/// The coefficients of J_p cos pφ and J_p sin pφ, for one order p.
struct Harmonic {
  double cosine, sine;
};

/// even = Σ_{p even} cosine·J_p cos pφ + jΣ_{p odd} sine·J_p sin pφ
/// odd = Σ_{p even} sine·J_p sin pφ + jΣ_{p odd} cosine·J_p cos pφ,  with J_p = J_p(ka sinθ)
struct SemicircleSeries {
  const double* steps;  // miller_steps(top·a, ...)
  const Harmonic* harmonics;
  std::size_t pairs;
  std::size_t full_pairs;  // past these, only odd orders count if symmetric, and else only even
  bool symmetric;

  int parity() const { return symmetric ? 1 : -1; }
};

struct PlaneTerm {
  double x_re, x_im, y_re, y_im;
};

/// N = e^{j·shift·sy} Σ_m T_m(sx) Σ_n term·B_n(sy), for any current. Row m holds `counts[m]` terms.
struct PlaneSeries {
  const PlaneTerm* terms;
  const std::size_t* counts;
  std::size_t rows;
  double shift;
  bool powers;    // B_n(s) is sⁿ, or else T_n(s)
  bool mirrored;  // row m stands for T_{2m} in N_x, and for T_{2m+1} in N_y

  int parity() const { return mirrored ? 1 : 0; }
};

}  // namespace pifa_fast::detail
