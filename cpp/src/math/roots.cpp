#include "math/roots.hpp"

#include <cmath>

namespace pifa_fast::detail {
namespace {

struct Sample {
  double x;
  double y;
};

// Regula falsi, with Anderson and Björck's damping of an end that does not move.
double refine(const RealFunction& f, Sample kept, Sample latest) {
  for (int i = 0; i < 100 && latest.y != 0; ++i) {
    const double x = latest.x - latest.y / (latest.y - kept.y) * (latest.x - kept.x);
    if (std::abs(x - latest.x) <= 2e-16 * std::abs(x)) return x;
    const Sample next{x, f(x)};
    if ((next.y > 0) != (latest.y > 0)) {
      kept = latest;
    } else {
      const double damping = 1 - next.y / latest.y;
      kept.y *= damping > 0 ? damping : 0.5;
    }
    latest = next;
  }
  return latest.x;
}

}  // namespace

double find_root(const RealFunction& f, double a, double b) {
  return refine(f, {a, f(a)}, {b, f(b)});
}

std::optional<double> find_falling_root(const RealFunction& f, double start, double factor,
                                        int steps) {
  Sample here{start, f(start)};
  for (int i = 0; i < steps && std::isfinite(here.y); ++i) {
    const double x = here.y > 0 ? here.x * factor : here.x / factor;
    const Sample next{x, f(x)};
    if (std::isfinite(next.y) && (next.y > 0) != (here.y > 0)) return refine(f, here, next);
    here = next;
  }
  return std::nullopt;
}

}  // namespace pifa_fast::detail
