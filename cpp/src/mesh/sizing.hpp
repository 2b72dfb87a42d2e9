// How large a cell may be, where. See "The mesh" in docs/full-wave.md.
#pragma once

#include "mesh/edges.hpp"
#include "mesh/stitching.hpp"

namespace pifa_fast::detail::fullwave {

class Sizing {
 public:
  /// Cells that touch the box have this size along each axis, and grow with their distance.
  struct Demand {
    Box box;
    Vec3 size;
    bool graded;  // toward a line or a point. If not, the size holds throughout the box
    Line line = {};
    double across = infinity;  // the size across that line, if it is an edge
    /// Seen from above: where a block lies between stitched planes, and holds no wave.
    std::vector<Outline> spared = {};
  };
  using Demands = std::vector<const Demand*>;

  Sizing(const Conductors& conductors, const std::vector<Edge>& edges, const Stitching& stitching,
         Fineness fineness, Surface surface);

  /// In a slanted plane's axes, for the tiles within a box.
  Sizing seen_from(const Plane& plane, const Box& near) const;

  Fineness fineness() const { return fineness_; }

  /// The lines of the finest cells along an axis. They include `fixed`, which is ascending.
  std::vector<double> lines(std::vector<double> fixed, std::size_t axis) const;

  Demands demands() const;
  /// Those for which the cell is too long. No other can matter to a part of it.
  Demands unmet(const Demands& demands, const Box& cell) const;
  bool too_long(const Demands& demands, const Box& cell, std::size_t axis) const;

  /// The lines of the pixels along an axis, ascending.
  std::vector<double> lattice(std::size_t axis) const;
  /// Whether a level cell has some area in common with a pixel. No size then divides it.
  bool overlaps_pixel(const Box& cell) const;

  /// The local size in one direction, and the most that it has in any.
  double along(Vec3 point, Vec3 way) const;
  double largest(Vec3 point) const;

 private:
  explicit Sizing(Fineness fineness);

  /// The longest that the cell may be along each axis.
  Vec3 allowed(const Demand& demand, const Box& cell) const;
  template <class Size>
  double least_near(Vec3 point, Size&& size_of) const;
  void demand_throughout(const Box& box, double size);
  void demand_at(const Edge& edge, const Conductors& conductors, Surface surface);
  void demand_as_hinted(const MeshHints& hints, Surface surface);
  void demand_between(const Box& gap, Vec3 normal, const Conductors& conductors);
  void spare_between(const Box& gap, const Outline& outline, const Conductors& conductors);
  void demand_in_gaps(const Conductors& conductors, const Stitching& stitching);

  Fineness fineness_;
  double cells_, graded_cells_;  // a cell may stand for this many of the finest
  std::vector<Demand> demands_;
  BoxTree tree_;
  std::vector<Box> pixels_;
  BoxTree pixel_tree_;
};

/// Appends the lines after `low` up to `high`. The local size is `first` at one end and `last` at
/// the other, and grows from both up to `most`.
void append_graded(std::vector<double>& lines, double high, double first, double last, double most,
                   double refine);

/// The heights at which a wire is cut, among them a block's faces. A driven wire's first segment is
/// its port's gap.
std::vector<double> wire_levels(const Wire& wire, Fineness fineness,
                                const std::vector<Dielectric>& blocks);

}  // namespace pifa_fast::detail::fullwave
