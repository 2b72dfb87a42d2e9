#pragma once

#include "compressed/green.hpp"
#include "compressed/targets.hpp"

namespace pifa_fast::detail::compressed {

/// For each field, the upper half of the Gram matrix of the inputs' potentials at the targets.
/// `weights` is [field, source], and multiplies both.
std::vector<Matrix> outside_grams(const Sources& sources, const StaticGreen& green,
                                  const Selection& inputs, const Targets& targets,
                                  const std::vector<Vector>& weights);

}  // namespace pifa_fast::detail::compressed
