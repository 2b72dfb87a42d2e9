// A block's patches as slices, whose charge is a projection times a stretch along z.
#pragma once

#include <memory>

#include "dielectric/heat_kernel.hpp"
#include "dielectric/projection.hpp"
#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

struct Slice {
  std::size_t patch;                       // of the region
  double share;                            // of the patch's charge
  std::shared_ptr<const Projection> plan;  // in the block's axes. Equal ones are shared
  HeatKernelTable::Stretch z;              // from the block's bottom
  bool is_tilted;  // its patch is neither horizontal nor of upright rectangles, and is only near it

  double height() const { return z.second - z.first; }
};

/// By rising patch, for the region's patches from `first` on.
std::vector<Slice> slices_of(const Mesh& mesh, const DielectricRegion& region, std::size_t first);

/// A wire counts as the square rod with its own geometric mean distance.
inline double half_rod(const Piece& wire) { return wire.radius / 0.44705 / 2; }

/// A coordinate between 0 and `size`, made equal to all that differ from it by rounding.
inline double rounded_within(double at, double size, double step) {
  return at > size - step ? size : std::max(std::round(at / step - 0.123), 0.0) * step;
}

/// Which pairs of patches are wanted, and where they go.
struct PatchPairs {
  std::vector<std::size_t> row_of;  // by patch. It is past the last row for a patch that has none
  Matrix values;

  PatchPairs(const std::vector<std::size_t>& rows, std::size_t patches);

  bool is_row(std::size_t patch) const { return row_of[patch] < values.rows(); }
  double* row(std::size_t patch) { return values[row_of[patch]]; }
  /// A row takes the patches before this one. If all are rows, `mirror` then fills in the rest.
  std::size_t end_of(std::size_t patch) const {
    return values.rows() == row_of.size() ? patch + 1 : row_of.size();
  }
  void mirror();
};

}  // namespace pifa_fast::detail::fullwave
