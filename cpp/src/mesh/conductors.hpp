// What the full-wave solver is given: metal and ports, in metres.
#pragma once

#include <vector>

#include "math/space.hpp"
#include "pifa_fast/constants.hpp"

namespace pifa_fast::detail::fullwave {

struct Sheet {
  enum class Shape {
    rectangle,  // the box, which is flat along one axis
    half_disc,  // horizontal, in the box, with its straight edge at the lowest y
    rim,        // the upright wall on such a half disc's arc
  };

  Box box;
  Shape shape = Shape::rectangle;
  std::vector<Box> holes = {};
  double thickness = 0;  // of a foil, too thin to mesh. 0 stands for no size and a full skin depth
  bool solid = false;    // a face of solid metal, whose current flows on one side alone

  /// The axis along which it is flat.
  std::size_t normal() const { return box.extent(2) == 0 ? 2 : box.extent(1) == 0 ? 1 : 0; }
  /// For a point in its plane. A half disc counts as its box.
  bool covers(Vec3 point) const;
};

/// Upright and round. An end that lies on a sheet is joined to it.
struct Wire {
  double x, y, bottom, top, radius;
  bool driven = false;  // with a port in a gap at its foot
};

/// A strip of metal across a gap, with a uniform field along `axis`.
struct StripPort {
  Box box;
  std::size_t axis;
};

struct Conductors {
  std::vector<Sheet> sheets;
  std::vector<Wire> wires = {};
  std::vector<StripPort> ports = {};
  bool on_infinite_ground = false;  // at z = 0
  double conductivity = infinity;

  /// Round everything, without the image.
  Box bounds() const;

  /// From a part of `own` to the nearest sheet that is parallel to it in another plane.
  double facing_distance(const Box& part, const Sheet& own) const;

  /// The share of the half space on either side of a point of `own` that other metal fills.
  std::array<double, 2> cover(Vec3 point, const Sheet& own) const;
  /// The same for the horizontal sheets, seen from the point's image.
  double cover_of_image(Vec3 point) const;
};

/// With coordinates that differ by at most `tolerance` made equal. Earlier sheets stay in place.
Conductors snapped(Conductors conductors, double tolerance);

}  // namespace pifa_fast::detail::fullwave
