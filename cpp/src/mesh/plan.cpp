#include "mesh/plan.hpp"

#include <unordered_map>

#include "mesh/coats.hpp"
#include "mesh/volume_basis.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// Beyond this, the lines of the cells would not fit in memory.
constexpr double most_refined_wavelengths = 1e5;

/// Counts the cycles that `find_crossings` would find, in a time that grows only as the sides do.
class SideGraph {
 public:
  SideGraph(double rounding, std::size_t cells) : rounding_(rounding) { nodes_.reserve(4 * cells); }

  bool closes_cycle(Vec3 from, Vec3 to) {
    const Vec3 along = unit(to - from);
    const std::size_t a = root(from, along), b = root(to, along);
    parents_[a] = b;
    return a == b;
  }

 private:
  /// Each straight line through a point has a node of its own there.
  std::size_t root(Vec3 point, Vec3 along) {
    std::uint64_t key = 0;
    for (std::size_t axis : all_axes) {
      const double slant = along[axis] * (along[axis] + along[(axis + 1) % 3] / pi);
      for (const double steps : {point[axis] / rounding_, 1e4 * slant}) {
        key = (key ^ (key >> 29)) * 0x9e3779b97f4a7c15 +
              static_cast<std::uint64_t>(std::llround(steps));
      }
    }
    const auto [found, is_new] = nodes_.try_emplace(key, parents_.size());
    std::size_t node = found->second;
    if (is_new) parents_.push_back(node);
    for (; parents_[node] != node; node = parents_[node]) parents_[node] = parents_[parents_[node]];
    return node;
  }

  double rounding_;
  std::unordered_map<std::uint64_t, std::size_t> nodes_;
  std::vector<std::size_t> parents_;
};

}  // namespace

Conductors with_port_sheets(Conductors conductors) {
  for (const StripPort& port : conductors.ports) {
    conductors.sheets.emplace_back(Sheet{port.box}).name = "the ports";
  }
  std::vector<Box> metal;
  for (const Sheet& sheet : conductors.sheets) metal.push_back(sheet.box);
  conductors.coats = take_coats(conductors.blocks, metal);
  return conductors;
}

std::vector<Dielectric> placed_blocks(const Conductors& conductors) {
  std::vector<Dielectric> blocks = conductors.blocks;
  for (const Group& group : conductors.groups) {
    for (const Dielectric& block : group.blocks) blocks.emplace_back(block).frame = group.frame;
  }
  return blocks;
}

double size_in_wavelengths(const Conductors& conductors, double frequency) {
  double size = conductors.whole_bounds().diagonal();
  for (const Dielectric& block : placed_blocks(conductors)) {
    size = std::max(size, block.index() * block.box.diagonal());
  }
  return size * frequency / speed_of_light;
}

std::optional<MeshPlan> plan_mesh(const Conductors& conductors, Fineness fineness,
                                  std::size_t most) {
  if (size_in_wavelengths(conductors, fineness.frequency) * fineness.refine >
      most_refined_wavelengths)
    return {};
  std::vector<Inset> insets = plan_insets(conductors);
  auto metal = metal_cells(conductors, insets, fineness, most);
  if (!metal) return {};
  auto bare = bare_cells(conductors, fineness, most);
  if (!bare) return {};
  return MeshPlan{std::move(insets), std::move(*metal), std::move(*bare)};
}

void MeshCost::add(const std::string& name, double more, const std::optional<Box>& bounds) {
  PartCost& part = parts[name];
  unknowns += more, part.unknowns += more;
  if (bounds && part.bounds) part.bounds->include(*bounds);
  if (!part.bounds) part.bounds = bounds;
}

MeshCost cost_of(const Conductors& conductors, const MeshPlan& plan, Fineness fineness,
                 double finer) {
  MeshCost cost;
  const std::vector<Dielectric> blocks = placed_blocks(conductors);
  std::vector<double> flows(blocks.size(), -1);  // one for each patch on a block but the first
  const auto count_patch = [&](Vec3 centre, double count) {
    check_interrupt();
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      const Vec3 own = blocks[i].frame.own(centre);
      if (distance(blocks[i].box, {own, own}) <= 1e-9 * blocks[i].box.diagonal()) flows[i] += count;
    }
  };
  SideGraph sides(100 * conductors.rounding(), plan.metal.size());
  for (const Cell& cell : plan.metal) {
    Box bounds{cell.corners[0], cell.corners[0]};
    double crossings = 0;
    for (std::size_t i = 0; i < cell.corners.size(); ++i) {
      const Vec3 from = cell.corners[i], to = cell.corners[(i + 1) % cell.corners.size()];
      const bool grounded = conductors.on_infinite_ground && from[2] == 0 && to[2] == 0;
      crossings += grounded || sides.closes_cycle(from, to);
      bounds.include(from);
    }
    cost.add(cell.sheet->name, crossings * finer * finer, bounds);
    count_patch(middle_of(cell.corners), finer * finer);
  }
  for (const BareCell& cell : plan.bare) count_patch(middle_of(cell.parts[0]), finer * finer);
  for (const Wire& wire : conductors.wires) {
    const std::vector<double> levels = wire_levels(wire, fineness, blocks);
    const double segments = finer * static_cast<double>(levels.size() - 1);
    cost.add("the vias and probes", segments + 1 - wire.free_ends[0] - wire.free_ends[1]);
    for (std::size_t i = 1; i < levels.size(); ++i) {
      count_patch({wire.x, wire.y, (levels[i - 1] + levels[i]) / 2}, finer);
    }
  }
  fineness.refine *= finer;
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    cost.add(blocks[i].name, std::max(flows[i], 0.0) + loop_count(blocks[i], fineness),
             blocks[i].frame.outer(blocks[i].box));
  }
  return cost;
}

}  // namespace pifa_fast::detail::fullwave
