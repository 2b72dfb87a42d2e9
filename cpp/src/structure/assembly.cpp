#include "structure/assembly.hpp"

#include <stdexcept>

#include "mesh/polygon.hpp"
#include "runtime/errors.hpp"
#include "runtime/parallel.hpp"
#include "structure/connections.hpp"
#include "structure/merging.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t most_main_parts = 2000, most_gap_warnings = 3;

/// Below it, coordinates differ by rounding alone, that of single precision included.
double rounding_of(const Conductors& conductors) {
  const Box all = conductors.bounds();
  return std::max(1e-6 * all.diagonal(), 2e-7 * std::max(length(all.low), length(all.high)));
}

/// Below it, no gap or step can be made on purpose.
double finest_detail(const Conductors& conductors) {
  const double size = conductors.bounds().diagonal();
  return std::clamp(15e-6, 5e-5 * size, 5e-4 * size);
}

double smallest_extent(const Conductors& conductors) {
  double smallest = infinity;
  const auto take = [&](const Box& box) {
    for (std::size_t axis : all_axes) {
      if (box.extent(axis) > 0) smallest = std::min(smallest, box.extent(axis));
    }
  };
  for (const Sheet& sheet : conductors.sheets) {
    take(sheet.box);
    for (const Box& hole : sheet.holes) take(hole);
  }
  for (const Group& group : conductors.groups) {
    for (const Sheet& sheet : group.sheets) take(sheet.box);
  }
  for (const Dielectric& block : conductors.blocks) take(block.box);
  for (const StripPort& port : conductors.ports) take(port.box);
  for (const Wire& wire : conductors.wires) take(wire.axis());
  return smallest;
}

void require_shapes(const std::string& prefix, const std::vector<Sheet>& sheets,
                    const std::vector<Dielectric>& blocks, bool above_ground) {
  const auto require_place = [&](const std::string& name, const Box& box) {
    if (above_ground && box.low[2] < 0)
      reject(name, "above the ground at z = 0", show_spans(box, 3));
  };
  bool has_disc = false;
  for (std::size_t i = 0; i < sheets.size(); ++i) {
    const auto& [box, shape, holes, thickness, solid, stands_in, name, conductivity] = sheets[i];
    require_place(name, box);
    if (dimensions(box) != (shape == Sheet::Shape::rim ? 3 : 2)) {
      reject(name, "flat along one axis, and wider than rounding along the others",
             show_spans(box, 3));
    }
    if (!holes.empty() && (box.extent(2) > 0 || shape != Sheet::Shape::rectangle)) {
      reject(name, "a horizontal rectangle, since it has cutouts", show_spans(box, 3));
    }
    if (shape == Sheet::Shape::rectangle) continue;
    const Box& first = sheets[0].box;
    has_disc |= shape == Sheet::Shape::half_disc && i == 0;
    const bool round = std::abs(box.extent(0) - 2 * box.extent(1)) <= 1e-9 * box.extent(0) &&
                       (shape == Sheet::Shape::rim || box.extent(2) == 0);
    if (prefix.empty() || !round || !has_disc || overlap(box, first, 0) != first.extent(0) ||
        overlap(box, first, 1) != first.extent(1)) {
      reject(name,
             "in a group whose first sheet is a half disc with the same x and y, twice as "
             "wide as long",
             show_spans(box, 3));
    }
  }
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    const std::string& name = blocks[i].name;
    require_place(name, blocks[i].box);
    if (dimensions(blocks[i].box) < 3) {
      reject(name, "thicker than rounding along every axis", show_spans(blocks[i].box, 3));
    }
  }
}

void require_room_for_groups(const Conductors& all, const PartNames& names) {
  for (std::size_t g = 0; g < all.groups.size(); ++g) {
    const Group& group = all.groups[g];
    check_interrupt();
    const auto apart = [&](const Box& own, const Box& box, const Frame& frame) {
      return parting(footprint(own, group.frame), footprint(box, frame)).second;
    };
    const auto require_clear = [&](const std::string& name, const Box& box, const Frame& frame) {
      if (apart(group.bounds(), box, frame) > 1e-6 * group.bounds().diagonal()) return;
      throw std::invalid_argument(name + " reaches into the room of " + nth("groups", g) +
                                  ": a turned or round antenna must stand clear of other metal");
    };
    for (std::size_t i = 0; i < g; ++i) {
      require_clear(nth("groups", i), all.groups[i].bounds(), all.groups[i].frame);
    }
    for (std::size_t i = 0; i < all.sheets.size(); ++i) {
      if (group.is_beside(all.sheets[i].box))
        require_clear(nth("sheets", i), all.sheets[i].box, {});
    }
    for (std::size_t i = 0; i < all.ports.size(); ++i) {
      if (overlap(all.ports[i].box, group.bounds(), 2) < 0) continue;
      require_clear(names.strips[i], all.ports[i].box, {});
    }
    for (const Dielectric& own : group.blocks) {
      for (std::size_t i = 0; i < all.blocks.size(); ++i) {
        const Box& box = all.blocks[i].box;
        if (overlap(own.box, box, 2) <= 0 || apart(own.box, box, {}) > -all.rounding()) continue;
        throw std::invalid_argument(nth("blocks", i) + " overlaps a block of " + nth("groups", g) +
                                    ", which is turned");
      }
    }
  }
}

/// `drawn` has the gaps that `closed` may have lost.
std::vector<std::string> gap_warnings(const Conductors& drawn, const Conductors& closed,
                                      const PartNames& names) {
  std::vector<Box> before, after;
  std::vector<std::string> name, found;
  for (std::size_t i = 0; i < drawn.sheets.size(); ++i) {
    before.push_back(drawn.sheets[i].box), after.push_back(closed.sheets[i].box);
    name.push_back(nth("sheets", i));
  }
  for (std::size_t i = 0; i < drawn.ports.size(); ++i) {
    before.push_back(drawn.ports[i].box), after.push_back(closed.ports[i].box);
    name.push_back(names.strips[i]);
  }
  const double tiny = 4 * finest_detail(drawn);
  for (std::size_t j = 0; j < before.size(); ++j) {
    check_interrupt();
    const double above = before[j].low[2];
    if (drawn.on_infinite_ground && above > 0 && above < tiny && found.size() < most_gap_warnings) {
      found.push_back("the gap of " + show(above, 2) + " m between " + name[j] +
                      " and the ground is " +
                      (after[j].low[2] == 0 ? "taken as closed" : "tiny, and is solved as open"));
    }
    for (std::size_t i = 0; i < j && found.size() < most_gap_warnings; ++i) {
      const double gap = distance(before[i], before[j]);
      const int joint = contact(after[i], after[j]);
      if (gap > tiny || (gap == 0 && joint > 0)) continue;
      // Other metal may lie across a closed gap, or join the two sides of an open one.
      const auto bridges = [&](const Box& third) {
        if (&third == &before[i] || &third == &before[j]) return false;
        if (joint >= 0 && distance(third, shared(after[i], after[j])) > gap) return false;
        const bool is_port = &third >= before.data() + drawn.sheets.size();
        return (joint >= 0 || !is_port) && contact(third, before[i]) > 0 &&
               contact(third, before[j]) > 0;
      };
      if (std::any_of(before.begin(), before.end(), bridges)) continue;
      const std::string pair = name[i] + " and " + name[j];
      if (joint == 0) {
        if (j < drawn.sheets.size())
          found.push_back(pair + " meet in one point, which passes no current");
        continue;
      }
      found.push_back("the gap of " + show(gap, 2) + " m between " + pair + " is " +
                      (joint > 0 ? "taken as closed: make them meet, or part them further"
                                 : "tiny, and is solved as open: make them meet if they should"));
    }
  }
  return found;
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
}

Assembly assemble(const Drawing& drawing, const std::vector<Box>& fixed) {
  require_few_parts(drawing);
  if (drawing.sheets.empty() && drawing.groups.empty()) {
    reject("sheets", "at least one sheet of metal", "none");
  }
  PartNames names;
  for (std::size_t i = 0; i < drawing.vias.size(); ++i) names.wires.push_back(nth("vias", i));
  for (std::size_t i = 0; i < drawing.ports.size(); ++i) {
    (drawing.ports[i].radius == 0 ? names.strips : names.wires).push_back(nth("ports", i));
  }

  Conductors drawn = conductors_of(drawing);
  drawn = snapped(drawn, rounding_of(drawn), fixed);
  const double closing = std::min(finest_detail(drawn), smallest_extent(drawn) / 16);
  Assembly made{snapped(drawn, closing, fixed), {}, {}};
  Conductors& all = made.conductors;
  require_shapes("", all.sheets, all.blocks, all.on_infinite_ground);
  for (std::size_t g = 0; g < all.groups.size(); ++g) {
    Group& group = all.groups[g];
    require_shapes(nth("groups", g) + ".", group.sheets, group.blocks, true);
    group.blocks = disjoint_blocks(group.blocks, made.warnings);
  }
  require_room_for_groups(all, names);
  require_joined_strips(all, names);
  for (const std::string& doubt : gap_warnings(drawn, all, names)) made.warnings.push_back(doubt);
  all.wires = joined_wires(all, names, std::max(closing, rounding_of(drawn)), made.warnings);
  all.sheets = merged_sheets(all.sheets, all.on_infinite_ground);
  all.blocks = disjoint_blocks(all.blocks, made.warnings);

  std::size_t strips = 0, probes = all.ports.size();
  for (const Port& port : drawing.ports) {
    made.port_places.push_back(port.radius == 0 ? strips++ : probes++);
  }
  return made;
}

}  // namespace pifa_fast::detail::fullwave
