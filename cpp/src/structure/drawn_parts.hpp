// Between the parts of the public API and the solver's own.
#pragma once

#include <string>

#include "mesh/conductors.hpp"
#include "pifa_fast/parts.hpp"

namespace pifa_fast::detail::fullwave {

/// As in "sheets[2]".
std::string nth(const std::string& list, std::size_t index);
/// As in "x = (0, 0.03), y = 0", for the first `axes`.
std::string show_spans(const Box& box, std::size_t axes = 2);

/// With each number checked. Each via and then each round port is one wire, and nothing is joined.
Conductors conductors_of(const Drawing& drawing);

pifa_fast::Sheet drawn_sheet(const Sheet& sheet);
pifa_fast::Block drawn_block(const Box& box, double eps_r, double tan_delta);
pifa_fast::Port drawn_port(const Wire& probe);

}  // namespace pifa_fast::detail::fullwave
