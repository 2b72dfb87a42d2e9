// Makes parts meet that nearly do.
#pragma once

#include "structure/drawn_parts.hpp"

namespace pifa_fast::detail::fullwave {

/// Sides along the axes come into line with those up to `tolerance` away, and other corners move
/// onto the corners and sides that near. The coordinates of `fixed` stay, and then those of earlier
/// parts. Tells whether anything moved.
bool snap(DrawnParts& parts, double tolerance, const std::vector<Box>& fixed = {});

/// Whether all its sides follow the axes exactly.
bool is_rectilinear(const DrawnPart& part);

}  // namespace pifa_fast::detail::fullwave
