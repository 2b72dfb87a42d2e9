#include "structure/assembly.hpp"

#include "mesh/coats.hpp"
#include "mesh/edges.hpp"
#include "planar/thinning.hpp"
#include "runtime/errors.hpp"
#include "runtime/parallel.hpp"
#include "structure/connections.hpp"
#include "structure/gap_warnings.hpp"
#include "structure/merging.hpp"
#include "structure/outline_checks.hpp"
#include "structure/snapping.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t most_main_parts = 2000, most_outline_points = 200'000;

/// Below it, no gap or step can be made on purpose.
double finest_detail(double size) { return std::clamp(15e-6, 5e-5 * size, 5e-4 * size); }

/// Of the parts, and of their sides from corner to corner.
double smallest_extent(DrawnParts& parts, double rounding) {
  double smallest = infinity;
  const auto take = [&](double extent) {
    smallest = extent > rounding ? std::min(smallest, extent) : smallest;
  };
  for (const DrawnPart* part : parts.outlined()) {
    if (part->top) take(part->bounds().extent(2));
    for (const Polygon& ring : part->rings) {
      const auto side = [&](std::size_t i) {
        return ring[(i + 1) % ring.size()] - ring[i % ring.size()];
      };
      const auto has_corner_after = [&](std::size_t i) {
        return dot(side(i), side(i + 1)) <=
               std::cos(gentlest_corner) * length(side(i)) * length(side(i + 1));
      };
      take(2 * width_of(ring));
      for (std::size_t i = 0; i < ring.size(); ++i) {
        if (has_corner_after(i) && has_corner_after(i + 1)) take(length(side(i + 1)));
      }
    }
  }
  for (const Wire& wire : parts.wires) take(wire.top - wire.bottom);
  return smallest;
}

void require_above_ground(const DrawnParts& parts, const DrawnPart& part) {
  if (parts.on_infinite_ground && part.bounds().low[2] < 0) {
    reject(part.name, "above the ground at z = 0", show_spans(part.bounds(), 3));
  }
}

/// But for those in an infinite ground.
std::vector<Sheet> sheets_of(const DrawnParts& parts, double rounding) {
  std::vector<Sheet> sheets;
  for (const DrawnSheet& drawn : parts.sheets) {
    require_above_ground(parts, drawn);
    std::vector<Face> faces = flat_faces(drawn, rounding);
    if (faces.empty()) {
      reject(drawn.name, "flat along one axis, and wider than rounding along the others",
             show_spans(drawn.bounds(), 3));
    }
    for (Face& face : faces) {
      if (face.outline.empty() || (parts.on_infinite_ground && face.box.high[2] == 0)) continue;
      sheets.push_back({std::move(face),
                        drawn.thickness,
                        drawn.solid,
                        drawn.conductivity,
                        {{drawn.name, drawn.bounds()}}});
    }
  }
  return sheets;
}

std::vector<Dielectric> blocks_of(const DrawnParts& parts, double rounding) {
  std::vector<Dielectric> blocks;
  for (const DrawnBlock& drawn : parts.blocks) {
    require_above_ground(parts, drawn);
    const std::vector<Face> faces = flat_faces(drawn, rounding);
    if (faces.empty() || dimensions(drawn.bounds()) < 3) {
      reject(drawn.name, "thicker than rounding along every axis", show_spans(drawn.bounds(), 3));
    }
    blocks.push_back(
        {drawn.bounds(), drawn.permittivity, {}, drawn.name, drawn.frequency, faces[0].outline});
  }
  return blocks;
}

/// Whatever stands on an arc, or ends at it, keeps its place.
void thin_outlines(Conductors& all, double tolerance) {
  PointSet pinned;
  for (const Dielectric& block : all.blocks) add_sharp_corners(block.outline, pinned);
  for (const Sheet& sheet : all.sheets) {
    if (sheet.plane.is_level()) {
      add_sharp_corners(sheet.outline, pinned);
    } else {
      sheet.for_each_line(
          [&](const Line& side) { pinned.add(at_level(in_plan(side.from), 0), 0); });
    }
  }
  for (Dielectric& block : all.blocks) thin_arcs(block.outline, pinned, tolerance);
  for (Sheet& sheet : all.sheets) {
    check_interrupt();
    if (!sheet.plane.is_level()) continue;
    thin_arcs(sheet.outline, pinned, tolerance);
    sheet.box = Face(sheet.plane, sheet.outline).box;
  }
}

Assembly assembled(DrawnParts parts, double conductivity, const AssemblyRules& rules) {
  const double size = parts.bounds().diagonal(), noise = rounding_within(parts.bounds());
  if (rules.closes_gaps) snap(parts, noise, rules.fixed);
  const double smallest = smallest_extent(parts, rules.closes_gaps ? noise : 0);
  const double closing = rules.closes_gaps ? std::min(finest_detail(size), smallest / 16) : 0;
  const DrawnParts open = parts;
  const bool closed = rules.closes_gaps && snap(parts, closing, rules.fixed);
  const std::vector<DrawnPart*> outlined = parts.outlined();
  const bool exact = std::all_of(outlined.begin(), outlined.end(),
                                 [](const DrawnPart* part) { return is_rectilinear(*part); });
  const double rounding = exact ? 1e-11 * size : std::min(noise / 10, smallest / 1000);

  Assembly made{{merged_sheets(sheets_of(parts, rounding), rounding),
                 {},
                 {},
                 parts.on_infinite_ground,
                 conductivity,
                 {},
                 {},
                 rounding,
                 {},
                 parts.least_feature},
                {},
                {}};
  Conductors& all = made.conductors;
  add_strips(parts.strips, all);
  if (rules.closes_gaps)
    made.warnings = gap_warnings(closed ? open : parts, parts, 4 * finest_detail(size), rounding);
  all.wires = joined_wires(parts.wires, all, std::max(closing, noise), made.warnings);
  all.blocks = disjoint_blocks(blocks_of(parts, rounding), rounding, made.warnings);
  if (!exact) thin_outlines(all, std::min(finest_detail(size) / 4, smallest / 50));
  for (Dielectric& block : all.blocks) block = fitted(std::move(block), rounding);
  std::vector<Box> metal;
  for (const Sheet& sheet : all.sheets) metal.push_back(sheet.box);
  all.coats = take_coats(all.blocks, metal);
  return made;
}

Frame frame_of(const Conductors& conductors) {
  std::vector<Vec2> sides;
  for (const Sheet& sheet : conductors.sheets) {
    sheet.for_each_line([&](const Line& side) {
      if (side.step()[2] == 0) sides.push_back(in_plan(side.step()));
    });
  }
  for (const Dielectric& block : conductors.blocks) {
    for_each_side(block.footprint(), [&](const Segment& side) { sides.push_back(side.step()); });
  }
  return best_frame(sides).first;
}

}  // namespace

void require_few_parts(const Drawing& drawing) {
  const auto require_few = [](const std::string& what, std::size_t count, std::size_t most) {
    if (count <= most) return;
    reject("the number of parts" + what, "at most " + std::to_string(most), std::to_string(count));
  };
  std::size_t count =
      drawing.sheets.size() + drawing.blocks.size() + drawing.ports.size() + drawing.vias.size();
  require_few("", count, most_main_parts);
  for (const auto& sheet : drawing.sheets) count += sheet.cutouts.size();
  for (const auto& group : drawing.groups) {
    count += 1 + group.sheets.size() + group.blocks.size();
    for (const auto& sheet : group.sheets) count += sheet.cutouts.size();
  }
  require_few(", with cutouts and groups,", count, most_parts);
  std::size_t vertices = 0;
  const auto add_vertices = [&](const auto& parts) {
    for (const auto& part : parts) {
      for (const auto& ring : part.rings) vertices += ring.size();
    }
  };
  add_vertices(drawing.sheets), add_vertices(drawing.blocks);
  for (const auto& group : drawing.groups) add_vertices(group.sheets), add_vertices(group.blocks);
  if (vertices > most_outline_points) {
    reject("the number of points in all outlines", "at most " + std::to_string(most_outline_points),
           std::to_string(vertices));
  }
}

Assembly assemble(const Drawing& drawing, const AssemblyRules& rules) {
  require_few_parts(drawing);
  if (drawing.sheets.empty() && drawing.groups.empty()) {
    reject("sheets", "at least one sheet of metal", "none");
  }
  const DrawnParts parts = parts_of(drawing);
  Assembly made = assembled(parts, drawing.conductivity, rules);
  if (const Frame frame = rules.turns ? frame_of(made.conductors) : Frame(); !frame.keeps_axes()) {
    made.conductors = assembled(in_own_axes(parts, frame), drawing.conductivity, rules).conductors;
    made.conductors.frame = frame;
  }
  std::size_t strips = 0, probes = parts.strips.size();
  for (const Port& port : drawing.ports) {
    made.port_places.push_back(port.radius == 0 || port.width != 0 ? strips++ : probes++);
  }
  return made;
}

}  // namespace pifa_fast::detail::fullwave
