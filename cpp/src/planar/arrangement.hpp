// Outlines and lines laid over each other, and the Boolean operations that follow from that.
#pragma once

#include <functional>
#include <map>

#include "planar/outline.hpp"

namespace pifa_fast::detail {

/// The layers that cover a place, in rising order.
using Covering = std::vector<std::size_t>;

/// A planar graph whose links meet only at their ends.
class Arrangement {
 public:
  static constexpr std::size_t no_line = ~std::size_t{0};

  /// One direction of a link. The other is at its index ^ 1.
  struct HalfLink {
    std::size_t from;
    std::size_t next;  // round the face on its left
    std::size_t line;  // the first of the given lines that runs along it
    std::size_t face;
  };

  /// Points within `rounding` of each other, or of a line, meet it.
  Arrangement(const std::vector<Outline>& layers, const std::vector<Segment>& lines,
              double rounding);

  std::vector<Vec2> vertices;
  std::vector<HalfLink> halves;
  std::vector<Covering> faces;  // a face with holes comes once for each of its rings

  Segment segment(std::size_t half) const {
    return {vertices[halves[half].from], vertices[halves[half ^ 1].from]};
  }

 private:
  using Windings = std::map<std::size_t, int>;

  void link_faces();
  void cover_faces(const std::vector<Windings>& steps);
};

/// The places of each label. A negative label stands for nothing. However the layers were cut up or
/// wound, like places give like rings: with no vertex in a straight line, and the lowest first.
std::map<int, Outline> overlay(const std::vector<Outline>& layers, double rounding,
                               const std::function<int(const Covering&)>& label);

Outline united(const std::vector<Outline>& layers, double rounding);
Outline intersection(const Outline& a, const Outline& b, double rounding);
/// What the first layer has that no other has.
Outline first_less_others(const std::vector<Outline>& layers, double rounding);

/// Each is an outer ring, and then its holes.
std::vector<Outline> connected_parts(const Outline& outline);

/// Without the points that repeat, or lie in a straight line.
Ring without_straight_vertices(const Ring& ring, double rounding);

}  // namespace pifa_fast::detail
