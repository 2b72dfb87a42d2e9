// Where ports and vias meet the metal. An error names the part.
#pragma once

#include "structure/drawn_parts.hpp"

namespace pifa_fast::detail::fullwave {

struct PartNames {
  std::vector<std::string> strips, wires;
};

/// Each must touch metal at its two ends, and nowhere else.
void require_joined_strips(const Conductors& conductors, const PartNames& names);

/// The wires, cut at each sheet that they meet. Vias on one axis, within `closing`, become one.
std::vector<Wire> joined_wires(const Conductors& conductors, const PartNames& names, double closing,
                               std::vector<std::string>& warnings);

}  // namespace pifa_fast::detail::fullwave
