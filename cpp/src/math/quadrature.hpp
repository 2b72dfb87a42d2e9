#pragma once

#include <vector>

namespace pifa_fast::detail {

struct Node {
  double x;
  double weight;
};
using Rule = std::vector<Node>;

/// Gauss-Legendre on [−1, 1], ascending: exact up to degree 2·count − 1.
Rule gauss_legendre(int count);

/// A rule on [0, length], good to rounding for an integrand that oscillates no faster than
/// `rate` radians per unit and may peak at 0 over the width `peak`, as 1/√(x² + peak²) does.
Rule graded_rule(double length, double peak, double rate);

/// One Gauss rule on [0, length] for such an integrand with no peak: to rounding, or to 1e-10.
Rule wave_rule(double length, double rate);
Rule rough_wave_rule(double length, double rate);

template <class Function>
double integrate(const Rule& rule, Function&& f) {
  double sum = 0;
  for (const Node& node : rule) sum += node.weight * f(node.x);
  return sum;
}

}  // namespace pifa_fast::detail
