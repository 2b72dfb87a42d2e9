#include "math/peaks.hpp"

#include <cmath>

namespace pifa_fast::detail {

SlopeStencil::SlopeStencil(double x) : step(x / 1024) {
  double offset = 0;
  for (std::size_t i = 0; i < size; i += 2) {
    offset += step;
    at[i] = x + offset;
    at[i + 1] = x - offset;
  }
}

double SlopeStencil::slope(const std::function<double(std::size_t)>& value) const {
  constexpr double weights[] = {4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280};
  double sum = 0;
  for (std::size_t i = 0; i < size; i += 2) sum += weights[i / 2] * (value(i) - value(i + 1));
  return sum / step;
}

double slope(const RealFunction& f, double x) {
  const SlopeStencil stencil(x);
  return stencil.slope([&](std::size_t i) { return f(stencil.at[i]); });
}

// However sharp a resonance is, its tails show it on a coarse scan, and 1/f is nearly a parabola.
std::optional<double> highest_peak(const std::function<double(double, double)>& f, double lowest,
                                   double highest) {
  constexpr double ratio = 1.04;
  const auto rise = [&](double x) { return -slope([&](double at) { return 1 / f(at, x); }, x); };
  std::optional<double> best;
  double top = 0, before = f(lowest / ratio, lowest / ratio), here = f(lowest, lowest);
  for (double x = lowest; x <= highest; x *= ratio) {
    const double after = f(x * ratio, x * ratio);
    if (here > before && here >= after) {
      const std::optional<double> peak = find_falling_root(rise, x, ratio, 2);
      if (const double height = peak ? f(*peak, *peak) : 0; height > top) {
        top = height;
        best = peak;
      }
    }
    before = here;
    here = after;
  }
  return best;
}

}  // namespace pifa_fast::detail
