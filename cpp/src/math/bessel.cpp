#include "math/bessel.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/roots.hpp"
#include "pifa_fast/constants.hpp"

namespace pifa_fast::detail {

namespace {

// |J_p| ≤ (x/2)ᵖ/p! is the tighter bound for small x. There the lowest orders may cancel over a
// rim, so it is held against x², the size of what remains.
int order_below(double level, double x, int airy) {
  double bound = 1 / std::clamp(x * x, 1e-12, 1.0);
  for (int p = 1; p < airy && x < 20; ++p) {
    bound *= x / (2 * p);
    if (bound < level) return p;
  }
  return airy;
}

}  // namespace

// Past the turning point J_p decays like an Airy function of (p − x)/x^⅓.
int negligible_order(double x) {
  return order_below(1e-15, x, static_cast<int>(x + 11 * std::cbrt(x)) + 6);
}

int rough_order(double x) {
  return order_below(1e-10, x, static_cast<int>(x + 7.5 * std::cbrt(x)) + 3);
}

namespace {

// Hankel's expansion, for x ≥ 25: J_n = √(2/πx)·Re[e^{j(x − nπ/2 − π/4)}·Σ t_m], with t₀ = 1 and
// t_m = t_{m−1}·j(4n² − (2m − 1)²)/(8mx). The upward recurrence is stable for orders below x.
void bessel_j_far_out(double x, std::size_t count, double* out) {
  std::complex<double> wave = std::polar(1 / std::sqrt(pi * x), x) * std::complex<double>(1, -1);
  for (std::size_t n = 0; n < std::min<std::size_t>(count, 2); ++n) {
    double sum = 0, size = 1, order = static_cast<double>(n);
    std::complex<double> turned = wave;
    for (double m = 1; std::abs(size) > 1e-17; ++m) {
      sum += size * turned.real();
      size *= (4 * order * order - (2 * m - 1) * (2 * m - 1)) / (8 * m * x);
      turned = {-turned.imag(), turned.real()};
    }
    out[n] = sum;
    wave = {wave.imag(), -wave.real()};
  }
  for (std::size_t p = 2; p < count; ++p) {
    out[p] = 2 * static_cast<double>(p - 1) / x * out[p - 1] - out[p - 2];
  }
}

}  // namespace

// Miller's algorithm on the ratios r_p = J_p/J_{p−1}, which cannot overflow, down to the turning
// point, then on the values themselves. 1 = J₀ + 2ΣJ_{2p} fixes the scale.
void bessel_j_orders(double x, std::size_t count, double* out) {
  if (x >= std::max(25.0, static_cast<double>(count))) return bessel_j_far_out(x, count, out);
  const double size = std::abs(x);
  const auto turning = static_cast<std::size_t>(size);
  double ratio = 0, even_sum = 0;  // in units of the latest J_{p−1}
  for (auto p = std::max(count, static_cast<std::size_t>(negligible_order(size))) + 12; p > turning;
       --p) {
    ratio = size / (2 * static_cast<double>(p) - size * ratio);
    even_sum = (even_sum + (p % 2 == 0)) * ratio;
    if (p < count) out[p] = ratio;
  }
  double above = ratio, value = 1;
  for (std::size_t p = turning; p > 0; --p) {
    if (p < count) out[p] = value;
    if (p % 2 == 0) even_sum += value;
    above = std::exchange(value, 2 * static_cast<double>(p) / size * value - above);
  }
  out[0] = value;
  const double scale = 1 / (value + 2 * even_sum);
  for (std::size_t p = 0; p < count; ++p) out[p] *= p <= turning ? scale : out[p - 1];
  for (std::size_t p = 1; x < 0 && p < count; p += 2) out[p] = -out[p];
}

// Upward as far as the turning point, where that is stable, and beyond it by the ratios
// j_l/j_{l−1}.
void spherical_bessel_orders(double x, std::size_t count, double* out) {
  const auto rising = static_cast<std::size_t>(std::min(x, static_cast<double>(count - 1)));
  out[0] = x > 0 ? std::sin(x) / x : 1;
  for (std::size_t l = 1; l <= rising; ++l) {
    const double before = l > 1 ? out[l - 2] : std::cos(x) / x;
    out[l] = static_cast<double>(2 * l - 1) / x * out[l - 1] - before;
  }
  if (rising == count - 1) return;
  double ratio = 0;
  for (auto l = std::max(count, static_cast<std::size_t>(negligible_order(x))) + 12; l > rising;
       --l) {
    ratio = x / (static_cast<double>(2 * l + 1) - x * ratio);
    if (l < count) out[l] = ratio;
  }
  for (std::size_t l = rising + 1; l < count; ++l) out[l] *= out[l - 1];
}

double bessel_j(int n, double x) {
  std::vector<double> orders(static_cast<std::size_t>(n) + 1);
  bessel_j_orders(x, orders.size(), orders.data());
  return orders.back();
}

namespace {

/// j_n(x)/xⁿ from its term `first` on, over that term's power of x. It is for x < 1.
double spherical_series(int n, int first, double leading, double x_squared) {
  double sum = 1;
  for (int m = first + 8; m > first; --m) sum = 1 - sum * x_squared / (2 * m * (2 * (m + n) + 1));
  return leading * sum;
}

}  // namespace

SphericalBessel::SphericalBessel(double x_squared) {
  if (x_squared < 0.25) {
    first = spherical_series(1, 0, 1.0 / 3, x_squared);
    second = spherical_series(2, 0, 1.0 / 15, x_squared);
    zeroth = 3 * first - x_squared * second;
  } else {
    const double x = std::sqrt(x_squared), inverse = 1 / x_squared;
    zeroth = std::sin(x) * x * inverse;
    first = (zeroth - std::cos(x)) * inverse;
    second = (3 * first - zeroth) * inverse;
  }
}

double sinc_drop(double x_squared) {
  if (x_squared < 0.25) return spherical_series(0, 1, 1.0 / 6, x_squared);
  return (1 - SphericalBessel(x_squared).zeroth) / x_squared;
}

// The trapezoid rule on ∫exp(−x cosh t) dt over t ≥ 0.
double bessel_k0(double x) {
  const double step = std::min(0.25, 0.5 / std::sqrt(x)), growth = std::exp(step);
  double sum = 0.5, term = 1;
  for (double rising = growth; term > 1e-17; rising *= growth) {
    term = std::exp(-x * (rising - 1) * (rising - 1) / (2 * rising));
    sum += term;
  }
  return std::exp(-x) * step * sum;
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
