#pragma once

#include "fullwave/panels.hpp"
#include "math/products.hpp"

namespace pifa_fast::detail::fullwave {

/// Writes each term of the entries times each column of `values`, whose number is a multiple of
/// four, as [function, term and column]. The panels are those of the whole matrix. The sums are in
/// floats or doubles. The threads do the other jobs too.
template <class Real>
void write_panel_products(const std::vector<const Panel*>& panels, const Matrix& values,
                          MatrixBlock products, const std::vector<std::function<void()>>& others);

}  // namespace pifa_fast::detail::fullwave
