// The impedance over a grid of feeds, as Z[i, j] = Σ_p weight_p(x_i)·entry_p(y_j) plus one
// logarithm. That holds the images too close to the plate for a short series.
#pragma once

#include <functional>

#include "pifa_fast/constants.hpp"
#include "pifa_fast/views.hpp"
#include "shapes/map_kernels.hpp"

namespace pifa_fast::detail {

struct FeedMap {
  std::size_t terms;
  ImageTerm images;
  Complex unit;  // the impedance of a unit of the logarithm
  /// Each writes its `terms` factors, and returns its part of the logarithm.
  std::function<ImageRow(double x, double* weights)> row;
  std::function<ImageColumn(double y, Complex* entries)> column;

  void fill(const Values& x, const Values& y, Complex* out) const;
};

}  // namespace pifa_fast::detail
