#pragma once

#include <cstddef>

namespace pifa_fast::detail::fullwave {

/// What one basis function has on one piece, along one of that piece's axes ê:
/// J·measure = ê·(mean + slope·ê·(r − centre)). The charges of its shares add up to ∫∇·J.
struct Share {
  std::size_t function, axis;
  double mean, slope, charge;

  bool has_current() const { return mean != 0 || slope != 0; }
};

/// What one basis function has at four points, in ampere metres.
struct PointShare {
  std::size_t function;
  double moments[4][3];
};

}  // namespace pifa_fast::detail::fullwave
