// Takes parts as people draw them, and makes them what the mesh needs.
#pragma once

#include "structure/drawn_parts.hpp"

namespace pifa_fast::detail::fullwave {

/// Of all kinds: with the cutouts, the groups and what they hold.
inline constexpr std::size_t most_parts = 10'000;

/// Throws std::invalid_argument if there are too many. It looks at no part's numbers.
void require_few_parts(const Drawing& drawing);

struct Assembly {
  Conductors conductors;
  std::vector<std::size_t> port_places;  // of the drawing's ports, among the mesh's
  std::vector<std::string> warnings;
};

struct AssemblyRules {
  bool turns = true;  // into the axes that most edges follow, where rectangles fit them
  bool closes_gaps = true;
  std::vector<Box> fixed = {};  // whose coordinates stay as they are
};

/// An error names the part that cannot be built.
Assembly assemble(const Drawing& drawing, const AssemblyRules& rules = {});

}  // namespace pifa_fast::detail::fullwave
