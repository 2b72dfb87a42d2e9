#include "fullwave/wave_nodes.hpp"

#include <cmath>

namespace pifa_fast::detail::fullwave {

WaveNodes::WaveNodes(Interval span, std::size_t count) : nodes_{span.low} {
  if (span.half() == 0) return;
  nodes_ = ChebyshevGrid(count).nodes({span.low * span.low, span.high * span.high});
  for (double& node : nodes_) node = std::sqrt(node);
}

WaveNodes::Weights WaveNodes::weights(std::size_t n, double k) const {
  const double ratio = k / nodes_[n];
  double above = ratio * ratio, below = 1;
  for (std::size_t other = 0; other < nodes_.size(); ++other) {
    if (other == n) continue;
    above *= (k - nodes_[other]) * (k + nodes_[other]);
    below *= (nodes_[n] - nodes_[other]) * (nodes_[n] + nodes_[other]);
  }
  return {above / below, {0, above / below * ratio}};
}

}  // namespace pifa_fast::detail::fullwave
