#pragma once

#include <optional>

#include "mesh/conductors.hpp"

namespace pifa_fast::detail::fullwave {

/// Of the first foil that is too thick for its own width or for a gap beside it, if there is one.
std::optional<std::string> foil_warning(const Conductors& conductors);

}  // namespace pifa_fast::detail::fullwave
