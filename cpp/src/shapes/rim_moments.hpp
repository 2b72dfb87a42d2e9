// Double integrals over a rim, for every frequency at once. A kernel f(R)/R with a smooth f is a
// short sum of B_m = T_m(t)/R, where t runs from −1 to 1 as R runs over its range.
#pragma once

#include "math/matrix.hpp"
#include "math/quadrature.hpp"

namespace pifa_fast::detail {

/// For R = √(distance² + b²), and an f that turns by at most `top` radians a metre.
class DistanceBasis {
 public:
  DistanceBasis(double b, double diameter, double top);

  std::size_t size() const { return size_; }
  double b() const { return b_; }
  double top() const { return top_; }
  double distance_at(double t) const { return middle_ + half_span_ * t; }

  /// [nodes, m]: weight·B_m, at the distance √squared_distance(x) for each node x.
  template <class Function>
  Matrix table(Rule rule, Function&& squared_distance) const {
    for (Node& node : rule) node.x = squared_distance(node.x);
    return table(rule);
  }

 private:
  Matrix table(const Rule& squared_distances) const;

  double b_, top_, middle_, half_span_;
  std::size_t size_;
};

/// For waves f_a on [0, length], a row for each pair a ≥ b and a column for each node d:
/// ∫[f_a(s)f_b(s + d) + f_b(s)f_a(s + d)] ds. `slopes` holds the same of df/ds.
struct WaveOverlaps {
  enum class Kind { cosines, sines };
  Matrix values, slopes;

  WaveOverlaps(Kind kind, const Vector& rates, double length, const Rule& shifts);
};

}  // namespace pifa_fast::detail
