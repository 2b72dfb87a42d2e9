#pragma once

#include <functional>

#include "pifa_fast/constants.hpp"
#include "pifa_fast/views.hpp"

namespace pifa_fast::detail {

/// Fills a map that is even in x, where fill(x) writes one row for each x from `out` on. Half the
/// rows are copies if the axis is its own mirror image, to the rounding of a plate of that `size`.
void fill_even_map(const Values& x, double size, std::size_t columns, Complex* out,
                   const std::function<void(const Values&)>& fill);

}  // namespace pifa_fast::detail
