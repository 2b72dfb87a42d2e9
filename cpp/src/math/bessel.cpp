#include "math/bessel.hpp"

#include <algorithm>
#include <cmath>

#include "math/roots.hpp"

namespace pifa_fast::detail {

int negligible_order(double x) {
  // Past the turning point J_p decays like an Airy function of (p − x)/x^⅓.
  const int airy = static_cast<int>(x + 11 * std::cbrt(x)) + 6;
  // |J_p| ≤ (x/2)ᵖ/p! is the tighter bound for small x. There the lowest orders may cancel over a
  // rim, so it is held against x², the size of what remains.
  double bound = 1 / std::clamp(x * x, 1e-12, 1.0);
  for (int p = 1; p < airy && x < 20; ++p) {
    bound *= x / (2 * p);
    if (bound < 1e-15) return p;
  }
  return airy;
}

// Miller's algorithm on the ratios r_p = J_p/J_{p−1}, which cannot overflow, down to the turning
// point, then on the values themselves. 1 = J₀ + 2ΣJ_{2p} fixes the scale.
double bessel_j(int n, double x) {
  const int turning = static_cast<int>(x);
  double ratio = 0, even_sum = 0, wanted = 1;  // the last two in units of the latest J_{p−1}
  for (int p = std::max(n, negligible_order(x)) + 20; p > turning; --p) {
    ratio = x / (2 * p - x * ratio);
    even_sum = (even_sum + (p % 2 == 0)) * ratio;
    if (p <= n) wanted *= ratio;
  }
  double above = ratio, value = 1;
  for (int p = turning; p > 0; --p) {
    if (p % 2 == 0) even_sum += value;
    const double below = 2 * p / x * value - above;
    above = value;
    value = below;
    if (p - 1 == n) wanted = value;
  }
  return wanted / (value + 2 * even_sum);
}

double bessel_j_derivative_zero(int n, int m) {
  const auto slope = [n](double x) { return bessel_j(n - 1, x) - bessel_j(n + 1, x); };
  // J_n rises up to x = n, and its turns lie over π apart, so these steps skip none.
  constexpr double step = 3;
  double x = n;
  for (bool rising = true;; x += step) {
    if ((slope(x + step) > 0) == rising) continue;
    if (--m == 0) return find_root(slope, x, x + step);
    rising = !rising;
  }
}

std::vector<double> miller_steps(double x, int order) {
  std::vector<double> steps(static_cast<std::size_t>(std::max(order, negligible_order(x)) | 1) + 1);
  for (std::size_t p = 0; p < steps.size(); ++p) steps[p] = 2 * static_cast<double>(p) / x;
  return steps;
}

}  // namespace pifa_fast::detail
