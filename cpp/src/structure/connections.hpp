// Where ports and vias meet the metal. An error names the part.
#pragma once

#include "structure/drawn_parts.hpp"

namespace pifa_fast::detail::fullwave {

/// Appends the strips to the conductors' sheets and ports. Each must touch metal at its two ends,
/// and nowhere else.
void add_strips(const std::vector<DrawnStrip>& strips, Conductors& conductors);

/// The wires, cut at each sheet that they meet. Vias on one axis, within `closing`, become one.
std::vector<Wire> joined_wires(const std::vector<DrawnWire>& drawn, const Conductors& conductors,
                               double closing, std::vector<std::string>& warnings);

}  // namespace pifa_fast::detail::fullwave
