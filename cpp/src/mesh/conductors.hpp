// What the full-wave solver is given: metal, dielectrics and ports, in metres.
#pragma once

#include <string>
#include <vector>

#include "mesh/face.hpp"
#include "mesh/hints.hpp"
#include "pifa_fast/parts.hpp"

namespace pifa_fast::detail::fullwave {

/// A part as it was drawn, for messages.
struct NamedPart {
  std::string name;
  Box box;
};

/// One piece of like metal in one plane. No two overlap.
struct Sheet : Face {
  double thickness = 0;  // of a foil, too thin to mesh. 0 stands for no size and a full skin depth
  bool solid = false;    // a face of solid metal, whose current flows on one side alone
  double conductivity = 0;            // 0 stands for that of the conductors
  std::vector<NamedPart> parts = {};  // that it was united from

  /// Of the first part whose bounds hold the point.
  const std::string& name_at(Vec3 point) const;
};

/// Vertical and round. An end is joined to the sheet that it lies on, unless it is free.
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
  /// Seen from above, in the outer axes.
  Outline footprint() const;
  /// Its bottom, its top and its walls, in the outer axes.
  std::vector<Face> faces() const;
  Box bounds() const { return frame.outer(box); }
  double index() const { return std::sqrt(std::abs(permittivity)); }
};

/// A sheet across a gap, with a uniform field along it.
struct StripPort {
  std::size_t sheet;
  Vec3 gap;  // from its start to its end
};

struct Conductors {
  std::vector<Sheet> sheets;
  std::vector<Wire> wires = {};
  std::vector<StripPort> ports = {};
  bool on_infinite_ground = false;  // at z = 0
  double conductivity = infinity;
  std::vector<Dielectric> blocks = {};  // they do not overlap
  std::vector<Dielectric> coats = {};   // thin blocks that get no cells
  double rounding = 0;                  // points that are no further apart are one
  /// From these axes, which most edges follow, to the user's.
  Frame frame = {};
  double least_feature = 0;  // as in Drawing
  MeshHints hints = {};

  /// Round the metal, without the image.
  Box bounds() const;
  /// Round the blocks too.
  Box whole_bounds() const;
  /// Of all that and its image.
  double diameter() const;
};

}  // namespace pifa_fast::detail::fullwave
