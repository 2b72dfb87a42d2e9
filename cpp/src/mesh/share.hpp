#pragma once

#include <cstddef>

namespace pifa_fast::detail::fullwave {

/// What one basis function has on one piece, along one of that piece's axes ê:
/// J·measure = ê·(mean + slope·ê·(r − centre)). The charges of its shares add up to ∫∇·J.
struct Share {
  std::size_t function, axis;
  double mean, slope, charge;
};

}  // namespace pifa_fast::detail::fullwave
