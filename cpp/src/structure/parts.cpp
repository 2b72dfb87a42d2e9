#include "pifa_fast/parts.hpp"

#include "runtime/errors.hpp"

namespace pifa_fast {

Polygon::operator Sheet() const {
  Sheet sheet{{}, {}, {z, z}, thickness, {}, Sheet::Shape::polygon, false, conductivity};
  const auto add = [&](const Points& ring) {
    Corners& corners = sheet.rings.emplace_back();
    for (const auto& [x, y] : ring) corners.push_back({x, y, z});
  };
  add(points);
  for (const Points& hole : holes) add(hole);
  return sheet;
}

Facet::operator Sheet() const {
  return {{}, {}, {}, thickness, {}, Sheet::Shape::facet, false, conductivity, {points}};
}

Prism::operator Block() const {
  Block block{{}, {}, z, eps_r, tan_delta, frequency, {points}};
  block.rings.insert(block.rings.end(), holes.begin(), holes.end());
  return block;
}

StripPort::operator Port() const {
  detail::require_positive("a StripPort's width", width);
  return {{start[0], end[0]}, {start[1], end[1]}, {start[2], end[2]}, 0, 0, width};
}

}  // namespace pifa_fast
