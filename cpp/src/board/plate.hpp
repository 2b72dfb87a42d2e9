// The lower face of a PIFA's plate.
#pragma once

#include "structure/drawn_parts.hpp"

namespace pifa_fast::detail::fullwave {

struct PlateFace {
  Box box;
  bool round = false;  // a half disc within the box
  std::vector<Box> holes = {};

  /// For a point in its plane. A half disc counts as its box.
  bool covers(Vec3 point) const;
  /// Ascending: where it or a hole begins or ends along an axis.
  std::vector<double> lines(std::size_t axis) const;
  /// Each is metal that no other touches along a side. A half disc counts as its box.
  std::vector<Outline> joined_parts() const;
  /// At a height.
  pifa_fast::Sheet drawn(double z) const;
};

}  // namespace pifa_fast::detail::fullwave
