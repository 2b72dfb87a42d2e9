#include "math/peaks.hpp"

#include <cmath>

namespace pifa_fast::detail {

double slope(const RealFunction& f, double x) {
  const double step = x / 1024;
  double sum = 0, offset = 0;
  for (const double weight : {4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280}) {
    offset += step;
    sum += weight * (f(x + offset) - f(x - offset));
  }
  return sum / step;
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
