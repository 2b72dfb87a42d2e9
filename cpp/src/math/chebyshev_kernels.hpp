#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail {

struct ChebyshevSums {
  const double* coefficients;  // [series, terms]
  std::size_t series, terms;
  const double* t;
  std::size_t count;  // whole packs
  double* out;        // [series, out_stride]
  std::size_t out_stride;
};

/// out[s, i] = Σ_n coefficients[s, n]·T_n(t[i])
template <Simd simd>
void sum_chebyshev(Path<simd>, ChebyshevSums job);

}  // namespace pifa_fast::detail
