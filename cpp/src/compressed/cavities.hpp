#pragma once

#include "compressed/sources.hpp"

namespace pifa_fast::detail::compressed {

/// For each support, how much stronger than elsewhere its sources may be. Two sheets that face each
/// other closely resonate with a high Q, and their fields nearly cancel.
Vector cavity_factors(const Sources& sources);

}  // namespace pifa_fast::detail::compressed
