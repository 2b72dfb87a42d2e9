// The patches of metal by the planes that they lie in, and what is seen from a point of one.
#pragma once

#include "mesh/mesh.hpp"
#include "planar/outline.hpp"

namespace pifa_fast::detail::fullwave {

class MetalPlanes {
 public:
  /// The mesh must outlive it, and have no wires yet.
  explicit MetalPlanes(const Mesh& mesh);

  /// A horizontal one points up.
  Vec3 normal_of(std::size_t patch) const { return planes_[plane_of_[patch]].normal; }
  bool are_coplanar(std::size_t a, std::size_t b) const { return plane_of_[a] == plane_of_[b]; }

  struct Chord {
    std::size_t patch;
    double begin, end;
  };
  /// Where a whole line in a patch's plane passes through the patches there, in order.
  std::vector<Chord> chords(std::size_t patch, Vec3 origin, Vec3 direction) const;

  /// From a point of a patch to the nearest open sides in its plane, behind and ahead.
  std::array<double, 2> reach(std::size_t patch, Vec3 origin, Vec3 direction) const;

  struct Facing {
    double distance = infinity;
    Vec3 offset = {};              // to its nearest point
    const Patch* patch = nullptr;  // none for the infinite ground
  };
  /// The nearest metal that is about parallel to a patch, below a point in its plane and above it.
  /// It may lie aside by at most `slant` times its height.
  std::array<Facing, 2> facing(std::size_t patch, Vec3 point, double slant) const;

 private:
  struct FlatPiece {
    Vec2 corners[4];
    Vec2 low, high;
    std::size_t patch;
  };
  struct Plane {
    Vec3 normal, axes[2];
    double level;
    std::vector<FlatPiece> pieces = {};
    std::vector<Segment> open_sides = {};

    Vec2 flat(Vec3 point) const { return {dot(point, axes[0]), dot(point, axes[1])}; }
  };

  std::size_t plane_for(const Piece& piece);

  const Mesh& mesh_;
  double rounding_;
  std::vector<Plane> planes_;
  std::vector<std::size_t> plane_of_;
};

}  // namespace pifa_fast::detail::fullwave
