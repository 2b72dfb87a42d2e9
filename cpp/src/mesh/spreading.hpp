// Current that spreads in a plane with no curl stores ∬J·J′/R = −∬(∇·J)(∇·J′)·K, where
// K = R − z·ln(R + z) at the height z between the two planes. Here are K's means over shapes.
#pragma once

#include <memory>

#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// A patch seen from above: a wire's ring, the line of a wall, or a horizontal cell.
class Shadow {
 public:
  Shadow(const Mesh& mesh, const Patch& patch);

  /// The mean of K over both, less its value straight above a point.
  friend double mean_spreading(const Shadow& a, const Shadow& b, double height);

 private:
  struct Point {
    double x, y, weight;
  };
  class Sum;

  /// Fewer where K is smoother. `apart` is the square of the distance to the other shadow.
  const std::vector<Point>& points(double apart) const;
  /// Over this shadow from each point, by way of its sides.
  void add_from(const std::vector<Point>& points, Sum& sum) const;

  std::vector<Point> coarse_, fine_;
  std::vector<std::array<Vec3, 2>> sides_;  // anticlockwise; a wall has one, and a ring none
  double area_ = 0, size_ = 0, radius_ = 0;
  Box bounds_;
};

/// The means of K over pairs of a mesh's patches, which may grow meanwhile. Those of two sheets
/// stay in the mesh, since the next via or feed asks for many of them again.
class Spreadings {
 public:
  explicit Spreadings(Mesh& mesh);

  double mean(std::size_t a, std::size_t b, double height);

 private:
  const Shadow& shadow(std::size_t patch);

  const Mesh& mesh_;
  std::vector<std::unique_ptr<const Shadow>> shadows_;
  /// A probe moves, so the mesh cannot keep these: by two patches and the height.
  std::map<std::tuple<std::size_t, std::size_t, double>, double> of_wires_;
};

/// For the means that stay in the mesh, unless it has that room. Its later copies share it.
void make_room_for_spreadings(Mesh& mesh);

/// Whether a patch, which is not the first, is more of the wire before it.
bool continues_wire(const Mesh& mesh, std::size_t patch);

}  // namespace pifa_fast::detail::fullwave
