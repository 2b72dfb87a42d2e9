#pragma once

#include <functional>
#include <optional>

#include "math/roots.hpp"

namespace pifa_fast::detail {

/// df/dx at x > 0, from central differences of eighth order at steps of x/1024.
double slope(const RealFunction& f, double x);

/// Where the positive f(x, x) has its highest local maximum in [lowest, highest], to rounding. The
/// peaks must be about 10 % apart. An f that has pieces takes the one that holds at its second
/// argument.
std::optional<double> highest_peak(const std::function<double(double, double)>& f, double lowest,
                                   double highest);

}  // namespace pifa_fast::detail
