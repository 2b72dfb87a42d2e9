// The wavenumbers at which a band's waves are computed, and the weights that interpolate them.
#pragma once

#include "math/chebyshev.hpp"

namespace pifa_fast::detail::fullwave {

/// The waves' Re M/k² and Im M/k³ are entire functions of k², and are interpolated as such.
class WaveNodes {
 public:
  WaveNodes() = default;
  /// A span of no width has one node.
  WaveNodes(Interval span, std::size_t count);

  const Vector& wavenumbers() const { return nodes_; }

  struct Weights {
    Complex of_real, of_imaginary;
  };
  /// In M(k), of the two parts at node n.
  Weights weights(std::size_t n, double k) const;

 private:
  Vector nodes_;
};

}  // namespace pifa_fast::detail::fullwave
