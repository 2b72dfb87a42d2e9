// What the full-wave solver is given: metal, dielectrics and ports, in metres.
#pragma once

#include <string>
#include <vector>

#include "math/frame.hpp"
#include "pifa_fast/parts.hpp"
#include "planar/outline.hpp"

namespace pifa_fast::detail::fullwave {

struct Sheet {
  using Shape = pifa_fast::Sheet::Shape;

  Box box;
  Shape shape = Shape::rectangle;
  std::vector<Box> holes = {};
  double thickness = 0;  // of a foil, too thin to mesh. 0 stands for no size and a full skin depth
  bool solid = false;    // a face of solid metal, whose current flows on one side alone
  bool stands_in = false;   // for a part of a larger sheet, so that its edges are none
  std::string name = {};    // for messages
  double conductivity = 0;  // 0 stands for that of the conductors

  /// The axis along which it is flat.
  std::size_t normal() const { return box.extent(2) == 0 ? 2 : box.extent(1) == 0 ? 1 : 0; }
  /// For a point in its plane. A half disc counts as its box.
  bool covers(Vec3 point) const;
};

/// Upright and round. An end is joined to the sheet that it lies on, unless it is free.
struct Wire {
  double x, y, bottom, top, radius;
  bool driven = false;                 // with a port in a gap at its foot
  bool refines = true;                 // the cells round it
  bool free_ends[2] = {false, false};  // the bottom and the top

  Box axis() const { return {{x, y, bottom}, {x, y, top}}; }
};

struct Dielectric {
  Box box;                // its bounds, in the axes of `frame`
  Complex permittivity;   // relative: ε_r·(1 − j·tan δ)
  Frame frame = {};       // the axes in which the box fits it best
  std::string name = {};  // for messages
  double frequency = 0;   // at which the permittivity holds, or 0 if it holds at all
  Outline outline = {};   // in the axes of `frame`. Empty, if it fills its box

  /// From a point in the outer axes: 0 on it or in it.
  double distance_to(Vec3 point) const;
  double index() const { return std::sqrt(std::abs(permittivity)); }
};

/// Sheets and blocks in axes of their own, which stand on the metal at z = 0.
struct Group {
  Frame frame;
  std::vector<Sheet> sheets;
  std::vector<Dielectric> blocks;

  /// From the ground up, in its own axes.
  Box bounds() const;
  /// The part of the ground that needs its cells, in its own axes.
  Box ground_round() const;
  /// Whether an outer box is at its heights, and is not the ground itself.
  bool is_beside(const Box& box) const;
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
  std::vector<Dielectric> blocks = {};  // they do not overlap
  std::vector<Group> groups = {};
  std::vector<Dielectric> coats = {};  // thin blocks that get no cells

  /// Round the metal, without the image.
  Box bounds() const;
  /// Round the blocks too.
  Box whole_bounds() const;
  /// Of all that and its image.
  double diameter() const;
  /// The distance within which the corners of cut cells are one.
  double rounding() const { return 1e-11 * bounds().diagonal(); }

  /// From a part of `own` to the nearest sheet that is parallel to it in another plane.
  double facing_distance(const Box& part, const Sheet& own) const;
};

/// With coordinates that differ by at most `tolerance` made equal. Those of `fixed` stay in place,
/// and then those of earlier sheets.
Conductors snapped(Conductors conductors, double tolerance, std::vector<Box> fixed = {});

}  // namespace pifa_fast::detail::fullwave
