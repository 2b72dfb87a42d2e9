#pragma once

#include "structure/drawn_parts.hpp"

namespace pifa_fast::detail::fullwave {

/// The first few gaps up to `tiny` between metal parts, and those parts that meet in one point.
/// `drawn` has the gaps that `closed` may have lost.
std::vector<std::string> gap_warnings(const DrawnParts& drawn, const DrawnParts& closed,
                                      double tiny, double rounding);

}  // namespace pifa_fast::detail::fullwave
