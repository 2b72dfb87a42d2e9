#pragma once

#include <cstddef>

#include "runtime/dispatch.hpp"

namespace pifa_fast::detail {

/// out[j] = 1/((g + conductance[j]) + j(b + susceptance[j])), as re, im, re, im, ...
/// The two inputs are padded to whole multiples of 8.
template <Simd simd>
void invert_row(Path<simd>, double g, double b, const double* conductance,
                const double* susceptance, std::size_t count, double* out);

}  // namespace pifa_fast::detail
