#include "mesh/plan.hpp"

#include "mesh/sizing.hpp"
#include "mesh/volume_basis.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// Beyond this, the lines of the cells would not fit in memory.
constexpr double most_refined_wavelengths = 1e5;

}  // namespace

double size_in_wavelengths(const Conductors& conductors, double frequency) {
  double size = conductors.whole_bounds().diagonal();
  for (const Dielectric& block : conductors.blocks) {
    size = std::max(size, block.index() * block.box.diagonal());
  }
  return size * frequency / speed_of_light;
}

std::optional<MeshPlan> plan_mesh(const Conductors& conductors, Fineness fineness,
                                  std::size_t most) {
  if (size_in_wavelengths(conductors, fineness.frequency) * fineness.refine >
      most_refined_wavelengths)
    return {};
  auto cells = make_cells(conductors, fineness, most);
  if (!cells) return {};
  auto crossings = find_crossings(*cells, conductors.on_infinite_ground, conductors.rounding);
  return MeshPlan{std::move(*cells), std::move(crossings)};
}

void MeshCost::add(const std::string& name, double more, const std::optional<Box>& bounds) {
  PartCost& part = parts[name];
  unknowns += more, part.unknowns += more;
  if (bounds && part.bounds) part.bounds->include(*bounds);
  if (!part.bounds) part.bounds = bounds;
}

MeshCost cost_of(const Conductors& conductors, const MeshPlan& plan, Fineness fineness,
                 double finer) {
  MeshCost cost{0, static_cast<double>(conductors.ports.size())};
  const std::vector<Dielectric>& blocks = conductors.blocks;
  std::vector<double> flows(blocks.size(), -1);  // one for each patch on a block but the first
  const auto count_patch = [&](Vec3 centre, double count) {
    check_interrupt();
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      if (distance(blocks[i].bounds(), {centre, centre}) > conductors.rounding) continue;
      if (blocks[i].distance_to(centre) <= conductors.rounding) flows[i] += count;
    }
  };
  std::vector<double> crossings(plan.cells.metal.size());
  for (const Crossing& crossing : plan.crossings) ++crossings[crossing[0].cell];
  for (std::size_t i = 0; i < crossings.size(); ++i) {
    const Cell& cell = plan.cells.metal[i];
    const Polygon corners = plan.cells.corners_of(cell);
    cost.add(cell.sheet->name_at(middle_of(corners)), crossings[i] * finer * finer,
             conductors.frame.outer(box_round(corners)));
    count_patch(middle_of(corners), finer * finer);
  }
  for (const BareCell& cell : plan.cells.bare) count_patch(middle_of(cell.parts[0]), finer * finer);
  for (const Wire& wire : conductors.wires) {
    const std::vector<double> levels = wire_levels(wire, fineness, blocks);
    cost.ports += wire.driven;
    const double segments = finer * static_cast<double>(levels.size() - 1);
    cost.add("the vias and probes", segments + 1 - wire.free_ends[0] - wire.free_ends[1]);
    for (std::size_t i = 1; i < levels.size(); ++i) {
      count_patch({wire.x, wire.y, (levels[i - 1] + levels[i]) / 2}, finer);
    }
  }
  fineness.refine *= finer;
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    const Vec3 voxels = voxel_counts(blocks[i], fineness);
    const BlockCost own{std::max(flows[i], 0.0), loop_count(blocks[i], fineness),
                        std::min({voxels[0], voxels[1], voxels[2]})};
    cost.add(blocks[i].name, own.patches + own.loops, conductors.frame.outer(blocks[i].bounds()));
    cost.blocks.push_back(own);
  }
  return cost;
}

}  // namespace pifa_fast::detail::fullwave
