#include "structure/connections.hpp"

#include <map>
#include <stdexcept>

#include "mesh/edges.hpp"
#include "planar/arrangement.hpp"
#include "runtime/errors.hpp"
#include "runtime/parallel.hpp"
#include "structure/outline_checks.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// Where more vias than this join the same two sheets, they stitch them, and each carries little.
constexpr std::size_t most_refining_vias = 8;

[[noreturn]] void reject_part(const std::string& name, const Box& box, const std::string& fault) {
  throw std::invalid_argument(name + ", at " + show_spans(box, 3) + ", " + fault);
}

void require_metal_ends(const std::string& name, const Box& box, const Line& path,
                        const bool (&joined)[2]) {
  if (!joined[0] && !joined[1]) reject_part(name, box, "touches no metal at either end");
  if (joined[0] && joined[1]) return;
  std::string place;
  for (std::size_t axis : all_axes) {
    if (path.step()[axis] == 0) continue;
    place += (place.empty() ? "" : ", ") + std::string(1, "xyz"[axis]) + " = " +
             show((joined[0] ? path.to : path.from)[axis], 6);
  }
  reject_part(name, box, "touches no metal at its end " + place);
}

/// As much of an infinite ground as lies round a box, if there is one.
std::vector<Sheet> ground_under(const Conductors& conductors, Box all) {
  if (!conductors.on_infinite_ground) return {};
  const Vec3 margin{all.diagonal(), all.diagonal(), 0};
  all = {all.low - margin, all.high + margin};
  return {{{Plane::across(2, 0), {ring_round(all)}}, 0, false, 0, {{"the ground", all}}}};
}

/// The strip from metal to metal, where their edges do not stand square to it. Each must pass near
/// the middle of the strip's end.
std::optional<Face> fitted_strip(const Face& drawn, const Line& path,
                                 const Conductors& conductors) {
  const double gap = length(path.step()), width = area_of(drawn.outline) / gap;
  const Segment axis = drawn.plane.place(path);
  const Vec2 along = direction(axis.step()), half = width / 2 * left_of(along);
  const Segment longer{axis.from - width * along, axis.to + width * along};
  std::vector<Outline> layers{
      {{longer.from - half, longer.to - half, longer.to + half, longer.from + half}}};
  double apart[] = {infinity, infinity};
  for (const Sheet& sheet : conductors.sheets) {
    if (distance(sheet.box, drawn.box) > width || !sheet.lies_in(drawn.plane, conductors.rounding))
      continue;
    layers.push_back(sheet.outline);
    for_each_side(sheet.outline, [&](const Segment& side) {
      apart[0] = std::min(apart[0], distance(side, axis.from));
      apart[1] = std::min(apart[1], distance(side, axis.to));
    });
  }
  if (std::max(apart[0], apart[1]) > gap / 4) return {};
  for (const Outline& part : connected_parts(first_less_others(layers, conductors.rounding))) {
    bool is_between = winding_number(part, axis.at(0.5)) > 0;
    for (const Vec2& corner : part[0]) is_between &= std::abs(longer.nearest(corner) - 0.5) < 0.499;
    if (is_between) return Face(drawn.plane, part);
  }
  return {};
}

/// Whether a line runs along one of a strip's ends.
bool is_at_end(const Line& line, const Face& strip, Vec3 along, double rounding) {
  const std::vector<Overlap> parts = overlaps(line, strip, rounding);
  return std::all_of(parts.begin(), parts.end(), [&](const Overlap& part) {
    return part.on_rim && std::abs(dot(part.inward, along)) > least_end_slant;
  });
}

void require_joined(const std::string& name, const Face& strip, const Line& path,
                    const std::vector<const Sheet*>& metal, double rounding) {
  bool joined[2] = {false, false};
  for (const Sheet* sheet : metal) {
    if (distance(strip.box, sheet->box) > rounding) continue;
    const int dimension = contact(strip, *sheet, rounding);
    if (dimension == 2) {
      const Outline common = intersection(strip.outline, sheet->seen_from(strip.plane), rounding);
      const Vec3 place = strip.plane.point(in_plan(bounds_of({common[0]}).middle()));
      reject_part(name, strip.box, "lies under " + sheet->name_at(place) + ": leave a gap for it");
    }
    for (const Line& line : shared_lines(strip, *sheet, rounding)) {
      if (!is_at_end(line, strip, unit(path.step()), rounding)) {
        reject_part(name, strip.box,
                    "touches " + sheet->name_at(line.at(0.5)) +
                        " between its ends, which shorts it: check its axis");
      }
      joined[dot(line.at(0.5) - path.at(0.5), path.step()) > 0] = true;
    }
  }
  require_metal_ends(name, strip.box, path, joined);
}

/// With those on one axis made one.
std::vector<DrawnWire> distinct_wires(const std::vector<DrawnWire>& drawn, bool on_infinite_ground,
                                      double closing) {
  std::vector<DrawnWire> kept;
  for (DrawnWire wire : drawn) {
    check_interrupt();
    if (wire.top == wire.bottom) reject_part(wire.name, wire.axis(), "has no length along z");
    if (on_infinite_ground && wire.bottom < 0) {
      reject_part(wire.name, wire.axis(), "reaches below the ground at z = 0");
    }
    for (std::size_t j = kept.size(); j-- > 0;) {
      const DrawnWire& other = kept[j];
      const double apart = std::hypot(wire.x - other.x, wire.y - other.y);
      const double along = overlap(wire.axis(), other.axis(), 2);
      if (apart <= closing && along >= 0) wire.x = other.x, wire.y = other.y;
      if (apart <= closing && along >= 0 && !wire.driven && !other.driven) {
        wire.bottom = std::min(wire.bottom, other.bottom), wire.top = std::max(wire.top, other.top);
        wire.radius = std::max(wire.radius, other.radius);
        kept.erase(kept.begin() + static_cast<std::ptrdiff_t>(j));
      } else if (along > 0 && apart < (wire.radius + other.radius) * (1 - 1e-9)) {
        reject_part(wire.name, wire.axis(), "overlaps " + other.name);
      }
    }
    kept.push_back(wire);
  }
  return kept;
}

/// The horizontal metal that a wire meets, by its level.
std::map<double, const Sheet*> metal_along(const DrawnWire& wire,
                                           const std::vector<const Sheet*>& metal,
                                           const Conductors& conductors) {
  std::map<double, const Sheet*> met;
  const Box axis = wire.axis();
  const Sheet* const first_strip =
      conductors.sheets.data() + conductors.sheets.size() - conductors.ports.size();
  for (const Sheet* sheet : metal) {
    const double along = overlap(axis, sheet->box, 2), level = sheet->box.low[2];
    if (along < 0 || (along == 0 && !sheet->plane.is_level())) continue;
    if (distance(axis, sheet->box) >= wire.radius ||
        distance(*sheet, Line{axis.low, axis.high}) >= wire.radius * (1 - 1e-9)) {
      continue;
    }
    const std::string& name = sheet->name_at(axis.middle());
    if (sheet >= first_strip && sheet < first_strip + conductors.ports.size()) {
      if (along > 0 || !met.count(level)) reject_part(wire.name, axis, "touches " + name);
    } else if (along > 0) {
      reject_part(wire.name, axis,
                  "touches " + name + ", which is " +
                      (sheet->plane.normal[2] == 0 ? "upright" : "slanted") + ": move it clear");
    } else {
      met.emplace(level, sheet);
    }
  }
  return met;
}

std::vector<const Sheet*> joined_lists(const std::vector<Sheet>& ground,
                                       const std::vector<Sheet>& sheets) {
  std::vector<const Sheet*> all;
  for (const std::vector<Sheet>* list : {&ground, &sheets}) {
    for (const Sheet& sheet : *list) all.push_back(&sheet);
  }
  return all;
}

}  // namespace

void add_strips(const std::vector<DrawnStrip>& strips, Conductors& conductors) {
  const double rounding = conductors.rounding;
  std::vector<Sheet> added;
  for (const DrawnStrip& strip : strips) {
    check_interrupt();
    const std::vector<Face> faces = flat_faces(strip, rounding);
    if (faces.size() != 1 || faces[0].outline.empty()) {
      reject_part(strip.name, strip.bounds(),
                  "must be a flat strip, with a length along its axis and a width");
    }
    if (conductors.on_infinite_ground && faces[0].box.low[2] < 0) {
      reject_part(strip.name, faces[0].box, "reaches below the ground at z = 0");
    }
    const Polygon& corners = strip.rings[0];
    const Line path{0.5 * (corners[0] + corners[3]), 0.5 * (corners[1] + corners[2])};
    const Face face =
        strip.fits_ends ? fitted_strip(faces[0], path, conductors).value_or(faces[0]) : faces[0];
    const std::vector<Sheet> ground = ground_under(conductors, face.box);
    require_joined(strip.name, face, path, joined_lists(ground, conductors.sheets), rounding);
    for (const Sheet& other : added) {
      if (contact(face, other, rounding) == 2)
        reject_part(strip.name, face.box, "overlaps " + other.parts[0].name);
    }
    conductors.ports.push_back({conductors.sheets.size() + added.size(), path.step()});
    added.push_back({face, 0, false, 0, {{strip.name, face.box}}});
  }
  conductors.sheets.insert(conductors.sheets.end(), added.begin(), added.end());
}

std::vector<Wire> joined_wires(const std::vector<DrawnWire>& drawn, const Conductors& conductors,
                               double closing, std::vector<std::string>& warnings) {
  Box all = empty_box;
  for (const Wire& wire : drawn) all.include(wire.axis());
  const std::vector<Sheet> ground = ground_under(conductors, drawn.empty() ? Box() : all);
  const std::vector<const Sheet*> metal = joined_lists(ground, conductors.sheets);
  std::vector<Wire> wires;
  std::vector<std::pair<const Sheet*, const Sheet*>> joins;
  std::map<std::pair<const Sheet*, const Sheet*>, std::size_t> counts;
  std::vector<std::string> loose;
  for (const DrawnWire& wire : distinct_wires(drawn, conductors.on_infinite_ground, closing)) {
    check_interrupt();
    std::map<double, const Sheet*> levels = metal_along(wire, metal, conductors);
    const bool joined[] = {levels.count(wire.bottom) > 0, levels.count(wire.top) > 0};
    if (wire.driven)
      require_metal_ends(wire.name, wire.axis(), {wire.axis().low, wire.axis().high}, joined);
    if (levels.size() < 2) loose.push_back(wire.name);
    levels.insert({{wire.bottom, nullptr}, {wire.top, nullptr}});
    for (auto low = levels.begin(), high = std::next(low); high != levels.end(); ++low, ++high) {
      wires.push_back({wire.x,
                       wire.y,
                       low->first,
                       high->first,
                       wire.radius,
                       wire.driven && low == levels.begin(),
                       wire.refines,
                       {!low->second, !high->second}});
      ++counts[joins.emplace_back(low->second, high->second)];
    }
  }
  for (std::size_t i = 0; i < wires.size(); ++i) {
    wires[i].refines &= counts[joins[i]] <= most_refining_vias;
  }
  if (!loose.empty()) {
    const std::string others = " and " + std::to_string(loose.size() - 1) + " more meet";
    warnings.push_back(loose[0] + (loose.size() > 1 ? others : " meets") +
                       " metal on one level or none, which joins nothing");
  }
  return wires;
}

}  // namespace pifa_fast::detail::fullwave
