// Takes parts as people draw them, and makes them what the mesh needs.
#pragma once

#include "structure/drawn_parts.hpp"

namespace pifa_fast::detail::fullwave {

struct Assembly {
  Conductors conductors;
  std::vector<std::size_t> port_places;  // of the drawing's ports, among the mesh's
  std::vector<std::string> warnings;
};

/// The coordinates of `fixed` stay as they are. An error names the part that cannot be built.
Assembly assemble(const Drawing& drawing, const std::vector<Box>& fixed = {});

}  // namespace pifa_fast::detail::fullwave
