// Bound so that the tests can hold them against scipy and mpmath.
#include "bindings.hpp"
#include "math/bessel.hpp"
#include "math/quadrature.hpp"
#include "math/trig_integrals.hpp"
#include "runtime/errors.hpp"

void pifa_fast::bindings::bind_math(py::module_& module) {
  static constexpr auto within = [](const char* name, auto value, int lowest) {
    detail::require(value >= lowest && value <= 1000, name, "a valid argument up to 1000", value);
    return value;
  };
  module.def(
      "bessel_j",
      [](int n, double x) { return detail::bessel_j(within("n", n, 0), within("x", x, 0)); }, "n"_a,
      "x"_a);
  module.def(
      "bessel_j_derivative_zero",
      [](int n, int m) {
        return detail::bessel_j_derivative_zero(within("n", n, 1), within("m", m, 1));
      },
      "n"_a, "m"_a);
  module.def(
      "negligible_order", [](double x) { return detail::negligible_order(within("x", x, 0)); },
      "x"_a);
  module.def(
      "sici",
      [](double x) {
        detail::require_positive("x", x);
        const detail::TrigIntegrals integrals = detail::trig_integrals(x);
        return std::pair(integrals.si, integrals.ci);
      },
      "x"_a);
  module.def(
      "gauss_legendre",
      [](int count) {
        std::vector<std::pair<double, double>> rule;
        for (const auto& node : detail::gauss_legendre(within("count", count, 1))) {
          rule.emplace_back(node.x, node.weight);
        }
        return rule;
      },
      "count"_a);
}
