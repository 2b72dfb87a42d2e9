#include "section/bar_section.hpp"

#include <algorithm>

#include "math/dense.hpp"
#include "math/quadrature.hpp"

namespace pifa_fast::detail {
namespace {

/// The complete elliptic integral K, and E − (1 − m)·K, by the arithmetic-geometric mean.
std::pair<double, double> bar_integrals(double m, double complement) {
  double a = 1, b = std::sqrt(complement), sum = m / 2;
  for (double power = 1; a - b > 1e-9 * a; power *= 2) {
    sum -= power * (a - b) * (a - b) / 4;
    const double mean = (a + b) / 2;
    b = std::sqrt(a * b), a = mean;
  }
  return {pi / (a + b), pi / (a + b) * sum};
}

/// ∮J² for 1 A, from the conformal map. With B = E − (1 − m)·K, it has width/height = B/B′, and
/// gives 2·(K + K′)·B/(π²·width).
double bar_loss(double width, double height) {
  double low = -25, high = 25, loss = 0;  // of ln(m/m′)
  while (high - low > 1e-4) {
    const double middle = (low + high) / 2, m = 1 / (1 + std::exp(-middle)),
                 rest = 1 / (1 + std::exp(middle));
    const auto [k, b] = bar_integrals(m, rest);
    const auto [other_k, other_b] = bar_integrals(rest, m);
    (b * height < other_b * width ? low : high) = middle;
    loss = 2 * (k + other_k) * (b + other_b) / (pi * pi * (width + height));
  }
  return loss;
}

/// The mean of ln|point − r| over a segment.
double mean_logarithm(Complex point, Complex from, Complex step) {
  const Complex own = (point - from) * std::conj(step) / std::norm(step);
  const double x = own.real(), y = own.imag();
  return (std::log(std::norm(step)) + x * std::log(std::norm(own)) -
          (x - 1) * std::log(std::norm(own - 1.0))) /
             2 -
         1 + y * std::atan2(y, x * (x - 1) + y * y);
}

}  // namespace

// The cells' currents are those of Galerkin's method, as in the mesh. They are not the true means:
// a wall that is thinner than the next cell draws far more than its share.
double corner_crowding(const Vector& across, const Vector& down) {
  const Complex corner(std::accumulate(across.begin(), across.end(), 0.0),
                       std::accumulate(down.begin(), down.end(), 0.0));
  ComplexVector starts, steps;
  for (const auto& [depths, inward] :
       {std::pair{&across, Complex(-1, 0)}, {&down, Complex(0, -1)}}) {
    Complex at = corner;
    for (const double depth : *depths)
      starts.push_back(at), steps.push_back(depth * inward), at += steps.back();
  }
  static const Rule rule = gauss_legendre(4);
  const std::size_t count = starts.size();
  Matrix potentials(count, count), ones(count, 1);
  for (std::size_t i = 0; i < count; ++i) {
    ones[i][0] = 1;
    for (std::size_t j = 0; j <= i; ++j) {
      const auto [outer, inner] =
          std::norm(steps[i]) < std::norm(steps[j]) ? std::pair(i, j) : std::pair(j, i);
      double sum = 4 * std::log(10 * std::abs(corner));
      for (const auto& [x, weight] : rule) {  // drawn toward the ends
        const Complex point = starts[outer] + (0.5 + (3 - x * x) * x / 4) * steps[outer];
        for (const Complex image : {point, -point, std::conj(point), -std::conj(point)}) {
          sum -= 0.75 * weight * (1 - x * x) * mean_logarithm(image, starts[inner], steps[inner]);
        }
      }
      potentials[i][j] = potentials[j][i] = sum;
    }
  }
  const Matrix currents = solve(potentials, ones);
  const auto square = [&](std::size_t i) {
    return currents[i][0] * currents[i][0] / std::abs(steps[i]);
  };
  double total = 0, even = 0;
  for (std::size_t i = 0; i < count; ++i) total += currents[i][0], even += square(i);
  const double loss = 4 * total * total * bar_loss(2 * corner.real(), 2 * corner.imag());
  return (loss - even) / (square(0) + square(across.size()));
}

}  // namespace pifa_fast::detail
