#pragma once

#include "fullwave/response.hpp"

namespace pifa_fast::detail::fullwave {

/// Finds the basis that holds every port's current throughout the operator's band.
std::shared_ptr<const Response> sweep(std::shared_ptr<const Mesh> mesh, const Operator& matrix);

}  // namespace pifa_fast::detail::fullwave
