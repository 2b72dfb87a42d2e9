// What is to be meshed in each plane: regions, and the lines that their cells must follow.
#pragma once

#include "mesh/edges.hpp"
#include "mesh/polygon.hpp"

namespace pifa_fast::detail::fullwave {

struct Border {
  Segment line;
  bool straight;               // tiles follow it
  const Edge* edge = nullptr;  // if it is the rim of the layer's own metal
};

struct Region {
  Outline outline;
  const Sheet* sheet;
  std::vector<std::size_t> blocks = {};  // whose bare face it is, if it has no sheet
};

struct Layer {
  Plane plane;
  std::vector<Region> regions = {};
  std::vector<Border> borders = {};

  Box bounds() const;
};

/// Anticlockwise in its layer.
struct FlatCell {
  Polygon corners;
  const Region* region;
  bool rectangle;
};

/// Those across an axis come last.
std::vector<Layer> metal_layers(const Conductors& conductors, const std::vector<Edge>& edges);
/// The blocks' faces, where no metal covers them.
std::vector<Layer> bare_layers(const Conductors& conductors, const std::vector<Edge>& edges);
/// Moves the seams, which are the regions that two blocks share, to layers of their own.
std::vector<Layer> take_seams(std::vector<Layer>& bare);

}  // namespace pifa_fast::detail::fullwave
