// The points and lines that the cells between a layer's tiles will have as corners and sides.
#pragma once

#include <optional>

#include "math/box_tree.hpp"
#include "mesh/layers.hpp"

namespace pifa_fast::detail::fullwave {

struct Chord {
  enum class Kind {
    rim,      // nothing lies on its right
    contact,  // other cells meet it, and its points must suit theirs
    row,      // it only guides the cells, and may be left out
  };

  std::size_t from, to;
  Kind kind;
  const Region *left = nullptr, *right = nullptr;
  const Edge* edge = nullptr;  // at its middle, if the cells are graded toward it
  Ring arc = {};               // the outline's vertices between its ends, which it cuts short
};

class Sketch {
 public:
  explicit Sketch(double rounding) : rounding_(rounding) {}

  std::size_t point_count() const { return points_.size(); }
  Vec2 point(std::size_t index) const { return in_plan(points_[index]); }
  const std::vector<Chord>& chords() const { return chords_; }
  Segment line(const Chord& chord) const { return {point(chord.from), point(chord.to)}; }

  std::size_t add_point(Vec2 point) { return points_.add(at_level(point, 0), rounding_); }
  void add(Chord chord);
  /// At the vertex of its arc that lies furthest from it.
  void split_arc(std::size_t chord);

  /// A point within `clearance` of this one, or else this one, if that is so far from every chord.
  /// A point on a contact cuts it in two.
  std::optional<std::size_t> find_room(Vec2 point, double clearance);
  /// Unless it would cross a chord, or pass within `clearance` of a point.
  void add_row(std::size_t from, std::size_t to, double clearance);

  template <class Visit>
  void for_each_point_near(const Box& box, double reach, Visit&& visit) const {
    points_.for_each_near(box, reach, visit);
  }
  template <class Visit>
  void for_each_chord_near(const Box& box, double reach, Visit&& visit) const {
    tree_.for_each_near(box, reach, [&](std::size_t i) { visit(chords_[entries_[i]]); });
  }

 private:
  void enter(std::size_t chord);
  void split(std::size_t chord, Vec2 at, Ring arc_before, Ring arc_after);

  double rounding_;
  PointSet points_;
  std::vector<Chord> chords_;
  BoxTree tree_;
  std::vector<std::size_t> entries_;  // the chord of each box. One that was cut has several
};

}  // namespace pifa_fast::detail::fullwave
