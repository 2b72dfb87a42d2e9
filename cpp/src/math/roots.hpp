#pragma once

#include <functional>
#include <optional>

namespace pifa_fast::detail {

using RealFunction = std::function<double(double)>;

/// The root of f between a and b, where f has opposite signs, to rounding.
double find_root(const RealFunction& f, double a, double b);

/// A root at which f falls through zero, looked for from `start` > 0 in at most `steps` steps,
/// each by the ratio `factor` > 1 in the direction that the sign of f shows.
std::optional<double> find_falling_root(const RealFunction& f, double start, double factor,
                                        int steps);

}  // namespace pifa_fast::detail
