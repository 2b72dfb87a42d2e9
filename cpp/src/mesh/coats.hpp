// Thin films on a dielectric's face, such as solder mask. They get no cells, but local terms.
#pragma once

#include "mesh/conductors.hpp"

namespace pifa_fast::detail::fullwave {

/// Moves them out of the blocks. `metal` has the bounds of every sheet.
std::vector<Dielectric> take_coats(std::vector<Dielectric>& blocks, const std::vector<Box>& metal);

}  // namespace pifa_fast::detail::fullwave
