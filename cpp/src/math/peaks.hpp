#pragma once

#include <functional>
#include <optional>

#include "math/roots.hpp"

namespace pifa_fast::detail {

/// Central differences of eighth order round x > 0, at steps of x/1024.
struct SlopeStencil {
  static constexpr std::size_t size = 8;
  double step;
  double at[size];

  explicit SlopeStencil(double x);
  /// df/dx, where value(i) is f(at[i]).
  double slope(const std::function<double(std::size_t)>& value) const;
};

double slope(const RealFunction& f, double x);

/// Where the positive f(x, x) has its highest local maximum in [lowest, highest], to rounding. The
/// peaks must be about 10 % apart. An f that has pieces takes the one that holds at its second
/// argument.
std::optional<double> highest_peak(const std::function<double(double, double)>& f, double lowest,
                                   double highest);

}  // namespace pifa_fast::detail
