// The weights of an operator's terms over its band, in a form that owes nothing to the operator.
#pragma once

#include "fullwave/operator.hpp"

namespace pifa_fast::detail::fullwave {

/// A Chebyshev series for each term, on each stretch between two wavenumbers.
struct WeightTable {
  Vector edges;  // rising; they are the same if the band has no width
  std::size_t orders, terms;
  ComplexVector coefficients;  // [stretch, order, term]

  /// Each weight is followed nearly to its rounding.
  static WeightTable of(const Terms& terms);

  Interval span() const { return {edges.front(), edges.back()}; }
  ComplexVector at(double k) const;
};

}  // namespace pifa_fast::detail::fullwave
