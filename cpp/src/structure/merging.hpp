// So that the mesh does not depend on how a shape was cut up when it was drawn.
#pragma once

#include "structure/drawn_parts.hpp"

namespace pifa_fast::detail::fullwave {

/// Like sheets that together make a rectangle become one. Those in an infinite ground go.
std::vector<Sheet> merged_sheets(std::vector<Sheet> sheets, bool on_infinite_ground);

/// Each block is cut out of the earlier ones, with a warning where their materials differ. Like
/// blocks that together make a box become one, and those of air go.
std::vector<Dielectric> disjoint_blocks(const std::vector<Dielectric>& blocks,
                                        std::vector<std::string>& warnings);

}  // namespace pifa_fast::detail::fullwave
