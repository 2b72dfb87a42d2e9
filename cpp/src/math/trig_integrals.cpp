#include "math/trig_integrals.hpp"

#include <cmath>

#include "pifa_fast/constants.hpp"

namespace pifa_fast::detail {

TrigIntegrals trig_integrals(double x) {
  const double logarithm = 0.57721566490153286061 + std::log(x);
  if (x <= 4) {
    // −Cin + j·Si = Σ_{n≥1} (jx)ⁿ/(n·n!)
    double si = 0, cin = 0, power = x;
    for (int n = 1; std::abs(power) > 1e-17 * cin; n += 2) {
      si += power / n;
      power *= x / (n + 1);
      cin += power / (n + 1);
      power *= -x / (n + 2);
    }
    return {si, logarithm - cin, cin};
  }
  // E₁(jx) = −Ci + j(Si − π/2) = e^{−jx}/(jx + 1 − 1²/(jx + 3 − 2²/(jx + 5 − …))). Cut at depth n,
  // the fraction is wrong by about e^{−√(8nx)}.
  Complex tail = 0;
  for (int n = static_cast<int>(190 / x) + 4; n > 0; --n) {
    const Complex below = Complex(2 * n + 1, x) - tail;
    tail = n * n / std::norm(below) * std::conj(below);
  }
  const Complex e1 = std::polar(1.0, -x) / (Complex(1, x) - tail);
  return {pi / 2 + e1.imag(), -e1.real(), logarithm + e1.real()};
}

}  // namespace pifa_fast::detail
