#include "math/quadrature.hpp"

#include <algorithm>
#include <cmath>

#include "math/bessel.hpp"
#include "pifa_fast/constants.hpp"
#include "runtime/caches.hpp"

namespace pifa_fast::detail {
namespace {

// Newton's method on the Legendre polynomial P_n; w = 2/((1 − x²)P_n′²).
Rule find_gauss_nodes(int count) {
  Rule rule(static_cast<std::size_t>(count));
  for (std::size_t i = 0; i < (rule.size() + 1) / 2; ++i) {
    double x = std::cos(pi * (static_cast<double>(i) + 0.75) / (count + 0.5));
    double slope = 0;
    for (double step = 1; std::abs(step) > 1e-15; x -= step) {
      double previous = 1, value = x;
      for (int n = 2; n <= count; ++n) {
        const double next = ((2 * n - 1) * x * value - (n - 1) * previous) / n;
        previous = value;
        value = next;
      }
      slope = count * (previous - x * value) / ((1 - x) * (1 + x));
      step = value / slope;
    }
    const double weight = 2 / ((1 - x) * (1 + x) * slope * slope);
    rule[i] = {-x, weight};
    rule[rule.size() - 1 - i] = {x, weight};
  }
  return rule;
}

}  // namespace

Rule gauss_legendre(int count) {
  // Never destroyed, since a thread may outlive main.
  constexpr int most_kept = 64;
  static const auto* const kept = new Lazy<Rule>[most_kept];
  const auto find = [&] { return find_gauss_nodes(count); };
  return count < most_kept ? kept[count].get(find) : find();
}

// 16 nodes reach rounding on a panel that ends at 4 times its start and spans 12 radians.
Rule graded_rule(double length, double peak, double rate) {
  static const Rule panel = gauss_legendre(16);
  Rule rule;
  for (double start = 0; start < length;) {
    const double end = std::min({length, std::max(peak, 4 * start), start + 12 / rate});
    const double half = (end - start) / 2;
    for (const Node& node : panel)
      rule.push_back({start + half * (1 + node.x), half * node.weight});
    start = end;
  }
  return rule;
}

namespace {

Rule gauss_of_degree(double length, int degree) {
  Rule rule = gauss_legendre(degree / 2 + 1);
  for (Node& node : rule) node = {length / 2 * (1 + node.x), length / 2 * node.weight};
  return rule;
}

}  // namespace

Rule wave_rule(double length, double rate) {
  return gauss_of_degree(length, negligible_order(rate * length / 2));
}

Rule rough_wave_rule(double length, double rate) {
  return gauss_of_degree(length, rough_order(rate * length / 2));
}

}  // namespace pifa_fast::detail
