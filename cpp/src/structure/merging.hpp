// So that the mesh does not depend on how a shape was cut up when it was drawn.
#pragma once

#include "structure/drawn_parts.hpp"

namespace pifa_fast::detail::fullwave {

/// Like metal in one plane becomes one sheet wherever it touches. Where unlike metal overlaps, the
/// earlier counts.
std::vector<Sheet> merged_sheets(const std::vector<Sheet>& sheets, double rounding);

/// Each block is cut out of the earlier ones, with a warning where their materials differ. What is
/// left of like blocks is united layer by layer, and air goes. Their outlines are in the outer
/// axes.
std::vector<Dielectric> disjoint_blocks(const std::vector<Dielectric>& blocks, double rounding,
                                        std::vector<std::string>& warnings);

/// With the frame and the box that fit its outline, which goes if it fills that box.
Dielectric fitted(Dielectric block, double rounding);

/// The axes that the greatest length of these sides follows, and the share of it that does.
std::pair<Frame, double> best_frame(const std::vector<Vec2>& sides);

}  // namespace pifa_fast::detail::fullwave
