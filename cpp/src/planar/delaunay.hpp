// A constrained Delaunay triangulation, by inserting points and flipping sides (Lawson, and Sloan).
#pragma once

#include "planar/outline.hpp"

namespace pifa_fast::detail {

/// Triangle t has the sides 3t, 3t + 1 and 3t + 2, anticlockwise. Three more points lie far round
/// the given ones.
class Delaunay {
 public:
  static constexpr std::size_t none = ~std::size_t{0};

  /// The points must differ.
  explicit Delaunay(std::vector<Vec2> points);

  /// Makes this a side for good. False, if it would cross another such side or meet a point.
  bool constrain(std::size_t from, std::size_t to);

  std::size_t side_count() const { return starts_.size(); }
  /// Or `none`.
  std::size_t side_between(std::size_t from, std::size_t to) const;
  static std::size_t next(std::size_t side) { return side % 3 == 2 ? side - 2 : side + 1; }
  static std::size_t previous(std::size_t side) { return next(next(side)); }
  std::size_t start(std::size_t side) const { return starts_[side]; }
  std::size_t twin(std::size_t side) const { return twins_[side]; }
  bool is_constrained(std::size_t side) const { return constrained_[side]; }

 private:
  Vec2 at(std::size_t side) const { return points_[starts_[side]]; }
  void join(std::size_t side, std::size_t other, bool constrained = false);
  void set_triangle(std::size_t first_side, std::size_t a, std::size_t b, std::size_t c);
  bool can_flip(std::size_t side) const;
  /// The new side and its twin take the same indices.
  void flip(std::size_t side);
  void restore(std::vector<std::size_t> sides);
  void insert(std::size_t point, std::size_t near_side);

  std::vector<Vec2> points_;
  std::vector<std::size_t> starts_, twins_, leaving_;  // the last by point
  std::vector<bool> constrained_;
};

}  // namespace pifa_fast::detail
