#include "mesh/sketch.hpp"

namespace pifa_fast::detail::fullwave {

void Sketch::enter(std::size_t chord) {
  tree_.add(line(chords_[chord]).bounds());
  entries_.push_back(chord);
}

void Sketch::add(Chord chord) {
  if (chord.from == chord.to) return;
  chords_.push_back(std::move(chord));
  enter(chords_.size() - 1);
}

void Sketch::split(std::size_t index, Vec2 at, Ring arc_before, Ring arc_after) {
  Chord rest = chords_[index];
  rest.from = chords_[index].to = add_point(at);
  chords_[index].arc = std::move(arc_before), rest.arc = std::move(arc_after);
  enter(index);
  add(std::move(rest));
}

void Sketch::split_arc(std::size_t index) {
  const Ring arc = chords_[index].arc;
  const Segment chord = line(chords_[index]);
  const auto apex = std::max_element(arc.begin(), arc.end(), [&](Vec2 a, Vec2 b) {
    return distance(chord, a) < distance(chord, b);
  });
  split(index, *apex, {arc.begin(), apex}, {apex + 1, arc.end()});
}

std::optional<std::size_t> Sketch::find_room(Vec2 place, double clearance) {
  const Vec3 own = at_level(place, 0);
  if (const std::size_t near = points_.nearest(own, clearance); near != PointSet::none) return near;
  bool clear = true;
  const Chord* under = nullptr;
  for_each_chord_near({own, own}, clearance, [&](const Chord& chord) {
    const double apart = distance(line(chord), place);
    if (chord.kind == Chord::Kind::contact && apart <= 4 * rounding_) under = &chord;
    clear &= &chord == under || apart >= clearance;
  });
  if (!clear) return {};
  if (!under) return add_point(place);
  const auto index = static_cast<std::size_t>(under - chords_.data());
  split(index, line(*under).at(line(*under).nearest(place)), {}, {});
  return chords_[index].to;
}

void Sketch::add_row(std::size_t from, std::size_t to, double clearance) {
  const Segment row{point(from), point(to)};
  bool clear = true;
  for_each_point_near(row.bounds(), clearance, [&](std::size_t i) {
    clear &= i == from || i == to || distance(row, point(i)) >= clearance;
  });
  for_each_chord_near(row.bounds(), 0, [&](const Chord& chord) {
    clear &= std::minmax(from, to) != std::minmax(chord.from, chord.to) &&
             !cross_each_other(row, line(chord));
  });
  if (clear) add({from, to, Chord::Kind::row});
}

}  // namespace pifa_fast::detail::fullwave
