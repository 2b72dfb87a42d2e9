#pragma once

#include "math/space.hpp"

namespace pifa_fast::detail {

inline constexpr Box empty_box{{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};

inline Box box_of(Vec3 a, Vec3 b) {
  Box box{a, a};
  box.include(b);
  return box;
}

/// Axes of a part's own: moved in x and y, and turned about z.
struct Frame {
  double x = 0, y = 0, cos = 1, sin = 0;

  /// An angle within 1e-6 of a quarter turn is that turn exactly.
  static Frame at(double x, double y, double angle) {
    const double cos = std::cos(angle), sin = std::sin(angle);
    if (std::abs(cos * sin) > 1e-6) return {x, y, cos, sin};
    return {x, y, std::round(cos) + 0.0, std::round(sin) + 0.0};
  }

  bool keeps_axes() const { return cos * sin == 0; }

  Vec3 turned(Vec3 v) const { return {cos * v[0] - sin * v[1], sin * v[0] + cos * v[1], v[2]}; }
  Vec3 outer(Vec3 own) const { return turned(own) + Vec3{x, y, 0}; }
  Vec3 own(Vec3 outer) const { return Frame{0, 0, cos, -sin}.turned(outer - Vec3{x, y, 0}); }

  /// The bounds of a box in the other axes.
  Box outer(const Box& own) const {
    return bounds(own, [&](Vec3 corner) { return outer(corner); });
  }
  Box own(const Box& outer) const {
    return bounds(outer, [&](Vec3 corner) { return own(corner); });
  }

 private:
  template <class Move>
  static Box bounds(const Box& box, Move&& move) {
    Box all{move(box.low), move(box.low)};
    all.include(move(box.high));
    all.include(move({box.low[0], box.high[1], box.low[2]}));
    all.include(move({box.high[0], box.low[1], box.low[2]}));
    return all;
  }
};

}  // namespace pifa_fast::detail
