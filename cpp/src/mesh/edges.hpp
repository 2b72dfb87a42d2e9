// The lines where metal ends, bends or branches, whichever sheets it was drawn with.
#pragma once

#include "mesh/conductors.hpp"
#include "mesh/fineness.hpp"

namespace pifa_fast::detail::fullwave {

/// A straight part of a sheet's rim.
struct Edge {
  enum class Kind {
    open,
    pinhole,  // open, round a hole that is too small to disturb the current
    bend,
    smooth,  // the metal runs on, branches, or stands on an infinite ground
  };
  /// The local size of the cells across the edge, up to a share of the way along it.
  struct Grade {
    double until, size;
  };

  Line line;  // with the sheet on its left
  const Sheet* sheet;
  Kind kind;
  bool solid;                      // on both sides of a bend
  bool straight;                   // along one of its plane's axes, and no part of an arc
  double run;                      // the length of the side or the arc that it is a part of
  std::vector<Grade> grades = {};  // none, if the cells need no grading toward it

  Vec3 inward() const { return cross(sheet->plane.normal, unit(line.step())); }
  /// Infinity, if it has no grades.
  double size_at(Vec3 point) const;
};

/// A line within a sheet that no cell may straddle, since other metal or a block's face meets it.
struct Junction {
  Line line;
  const Sheet* sheet;
};

/// With no grades yet.
std::vector<Edge> find_edges(const Conductors& conductors, Fineness fineness);
std::vector<Junction> find_junctions(const Conductors& conductors);

/// Whether the side after this vertex follows an axis, and is no part of an arc.
bool is_straight(const Ring& ring, std::size_t side, double rounding);

/// The sine of the least angle between a strip port and one of its ends.
inline constexpr double least_end_slant = 0.1;
/// Radians. A line that turns by more at a vertex has a corner there.
inline constexpr double gentlest_corner = 0.55;

}  // namespace pifa_fast::detail::fullwave
