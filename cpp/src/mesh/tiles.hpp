// Rectangles wherever they fit. Neighbours need not match corner to corner.
#pragma once

#include <optional>

#include "mesh/layers.hpp"
#include "mesh/sizing.hpp"

namespace pifa_fast::detail::fullwave {

/// A slanted or curved line that tiles keep clear of, to leave room for cells that follow it.
struct KeepOut {
  Segment line;
  double reach;
};

struct Tiling {
  std::vector<FlatCell> cells;
  std::vector<Box> gaps;  // the tiles that had no room, in the layer's plane
};

/// The layers share their lines, so that facing cells match.
class Tiler {
 public:
  Tiler(const std::vector<Layer>& layers, const Sizing& sizing, double rounding);

  /// Nothing, as soon as there are more than `most`.
  std::optional<Tiling> tile(const Layer& layer, const Sizing& sizing,
                             const std::vector<KeepOut>& keep_outs, std::size_t most) const;

 private:
  double rounding_;
  std::array<std::vector<double>, 3> lines_;
};

}  // namespace pifa_fast::detail::fullwave
