// Planes that many vias join have no field between them, and need no fine cells for it.
#pragma once

#include "math/box_tree.hpp"
#include "mesh/conductors.hpp"
#include "mesh/fineness.hpp"

namespace pifa_fast::detail::fullwave {

class Stitching {
 public:
  Stitching(const Conductors& conductors, Fineness fineness);

  /// Whether a stitching via joins two horizontal sheets, within a tenth of the wavelength in the
  /// material from every point of this line.
  bool joins(const Face& a, const Face& b, const Line& near) const;

 private:
  struct Post {
    Box axis;
    double radius, reach;
  };

  double longest_reach_;
  std::vector<Post> posts_;
  BoxTree tree_;
};

}  // namespace pifa_fast::detail::fullwave
