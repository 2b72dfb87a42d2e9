// Current that spreads in a plane with no curl stores ∬J·J′/R = −∬(∇·J)(∇·J′)·K, where
// K = R − z·ln(R + z) at the height z between the two planes. Here are K's means over shapes.
#pragma once

#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// A patch seen from above: a wire's ring, the line of a wall, or a horizontal cell.
class Shadow {
 public:
  Shadow(const Mesh& mesh, const Patch& patch);
  explicit Shadow(const Piece& wire);

  /// The mean of K over both, less its value straight above a point.
  friend double mean_spreading(const Shadow& a, const Shadow& b, double height);

 private:
  /// Over this shadow, from one point.
  double mean_from(Vec3 point, double height) const;

  std::vector<Vec3> points_;
  std::vector<double> weights_;
  std::vector<std::array<Vec3, 2>> sides_;  // anticlockwise; a wall has one, and a ring none
  double area_ = 0, size_ = 0, radius_ = 0;
  Vec3 centre_{};
};

}  // namespace pifa_fast::detail::fullwave
