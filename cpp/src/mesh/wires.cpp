// A wire needs no mesh lines. At a joint its current passes to the cells round it, with weights w
// that imitate its ring δ. The current in the sheet from δ to w has no curl and no far field, and
// all that it adds is a small inductance and a loss. See "Wires" in docs/full-wave.md.
#include "math/symmetric_factors.hpp"
#include "mesh/joint_losses.hpp"
#include "mesh/sizing.hpp"
#include "mesh/spreading.hpp"
#include "mesh/wall_images.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t most_joint_patches = 48;

/// From a point in a horizontal patch's plane.
double distance_to_patch(const Mesh& mesh, const Patch& patch, Vec3 point) {
  double nearest = infinity;
  for (std::size_t i = patch.pieces.begin; i < patch.pieces.end(); ++i) {
    const Piece& piece = mesh.pieces[i];
    bool inside = true;
    for (std::size_t j = 0; j < piece.corner_count; ++j) {
      const Vec3 from = piece.corners[j], step = piece.corners[(j + 1) % 4] - from;
      const double along = std::clamp(dot(point - from, step) / dot(step, step), 0.0, 1.0);
      nearest = std::min(nearest, length(from + along * step - point));
      inside &= cross(step, point - from)[2] * cross(step, piece.centre - from)[2] > 0;
    }
    if (inside) return 0;
  }
  return nearest;
}

/// A joint's charge must not pass a slot, nor a port, whose source it would miss.
bool across_a_slot(const Mesh& mesh, Vec3 from, Vec3 to) {
  const auto is_crossed = [&](const auto& side) {
    const auto apart = [](Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
      return cross(b - a, c - a)[2] * cross(b - a, d - a)[2] <= 0;
    };
    return side.from[2] == from[2] && side.to[2] == from[2] &&
           apart(from, to, side.from, side.to) && apart(side.from, side.to, from, to);
  };
  return std::any_of(mesh.open_sides.begin(), mesh.open_sides.end(), is_crossed) ||
         std::any_of(mesh.port_rims.begin(), mesh.port_rims.end(), is_crossed);
}

/// The patches round a wire's end, and how far they reach. None, if the end is free.
std::pair<std::vector<std::size_t>, double> patches_round(const Mesh& mesh, Vec3 end,
                                                          double radius) {
  std::vector<std::pair<double, std::size_t>> sorted;
  for (std::size_t i = 0; i < mesh.patches.size(); ++i) {
    const Box& bounds = mesh.patches[i].bounds;
    if (!mesh.patches[i].metal || bounds.low[2] != end[2] || bounds.high[2] != end[2]) continue;
    sorted.emplace_back(distance_to_patch(mesh, mesh.patches[i], end), i);
  }
  const std::size_t nearest = std::min(sorted.size(), 2 * most_joint_patches);
  std::partial_sort(sorted.data(), sorted.data() + nearest, sorted.data() + sorted.size());
  sorted.resize(nearest);
  if (sorted.empty()) return {};
  const Patch& home = mesh.patches[sorted[0].second];
  if (sorted[0].first > radius + 0.1 * home.bounds.diagonal()) return {};

  // On a line between two cells, neither is preferred.
  const double rounding = 1e-9 * home.bounds.diagonal();
  double reach = 0;
  for (const auto& [apart, i] : sorted) {
    if (apart > sorted[0].first + rounding) break;
    const Box& cell = mesh.patches[i].bounds;  // a second moment needs three rows of cells
    reach = std::max(reach, radius + 1.15 * std::max(cell.extent(0), cell.extent(1)));
  }
  if (sorted.size() > most_joint_patches) {
    reach = std::min(reach, sorted[most_joint_patches].first - rounding);
  }
  // An end on the metal's edge looks round from just inside it.
  const Vec3 eye = end + (sorted[0].first > rounding ? 0.5 : 1e-6) * (mesh.centre_of(home) - end);
  std::vector<std::size_t> found;
  for (const auto& [apart, i] : sorted) {
    if (apart > reach && !found.empty()) break;
    if (found.empty() || !across_a_slot(mesh, eye, mesh.centre_of(mesh.patches[i])))
      found.push_back(i);
  }
  return {found, std::max(reach, radius)};
}

/// The weights that store the least energy in the current from δ to w, and have δ's total and
/// centre, and as far as they can its second moments.
Vector joint_weights(const Mesh& mesh, Spreadings& spreadings,
                     const std::vector<std::size_t>& patches, std::size_t wire_patch,
                     double reach) {
  const Piece& wire = mesh.pieces[mesh.patches[wire_patch].pieces.begin];
  constexpr std::size_t moments = 6;
  const double slack[moments] = {0, 1e-12, 1e-12, 1e-2, 1e-2, 1e-2};
  const std::size_t count = patches.size();
  Matrix system(count + moments, count + moments), target(count + moments, 1);
  const double constant = 10;  // which changes no weight, and keeps the pivots from 0
  for (std::size_t i = 0; i < count; ++i) {
    const Patch& patch = mesh.patches[patches[i]];
    for (std::size_t j = 0; j <= i; ++j) {
      system[j][i] = constant - spreadings.mean(patches[i], patches[j], 0) / reach;
    }
    system[i][i] += 1e-4;  // more than the integrals' error
    target[i][0] = -spreadings.mean(wire_patch, patches[i], 0) / reach;
    for (std::size_t p = patch.pieces.begin; p < patch.pieces.end(); ++p) {
      const Piece& piece = mesh.pieces[p];
      piece.for_each_point(unit_rule(2), unit_rule(2), [&](Vec3 point, double weight) {
        const double x = (point[0] - wire.centre[0]) / reach,
                     y = (point[1] - wire.centre[1]) / reach;
        const double terms[moments] = {1, x, y, x * x, y * y, std::sqrt(2.0) * x * y};
        for (std::size_t m = 0; m < moments; ++m) {
          system[i][count + m] += weight * piece.measure / patch.measure * terms[m];
        }
      });
    }
  }
  for (std::size_t m = 0; m < moments; ++m) system[count + m][count + m] = -slack[m];
  target[count][0] = 1;
  target[count + 3][0] = target[count + 4][0] = std::pow(wire.radius / reach, 2) / 2;
  SymmetricFactors<double>(std::move(system)).solve(target);
  Vector weights(count);
  for (std::size_t i = 0; i < count; ++i) weights[i] = target[i][0];
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= total;
  return weights;
}

/// Gives the wire's end a function, unless it is free.
void join_end(Mesh& mesh, Spreadings& spreadings, std::size_t wire_patch, bool top) {
  Piece& wire = mesh.pieces[mesh.patches[wire_patch].pieces.begin];
  const Vec3 end = wire.corners[top];
  const double sign = top ? 1 : -1;
  if (mesh.on_infinite_ground && end[2] == 0) {
    mesh.feet.push_back({mesh.functions, wire_patch});
    return wire.add_outflow(mesh.functions++, 0, top, sign);
  }
  const auto [patches, reach] = patches_round(mesh, end, wire.radius);
  if (patches.empty()) return;
  Joint joint{mesh.functions++, wire_patch, end[2], sign, reach, {}};
  wire.add_outflow(joint.function, 0, top, sign);
  const Vector weights = joint_weights(mesh, spreadings, patches, wire_patch, reach);
  for (std::size_t i = 0; i < patches.size(); ++i) {
    joint.weights.emplace_back(patches[i], weights[i]);
    const Patch& patch = mesh.patches[patches[i]];
    for (std::size_t p = patch.pieces.begin; p < patch.pieces.end(); ++p) {
      const double charge = -sign * weights[i] * mesh.pieces[p].measure / patch.measure;
      mesh.pieces[p].locals.push_back({joint.function, 0, 0, 0, charge});
    }
  }
  mesh.joints.push_back(joint);
}

/// The means of K between D = sign·(δ − w), the divergence of the current that a joint leaves out,
/// and what lies round it.
class JointField {
 public:
  JointField(const Mesh& mesh, Spreadings& spreadings, const Joint& joint)
      : mesh_(mesh), spreadings_(spreadings), joint_(joint) {}

  double at(std::size_t patch, double level) {
    while (patch > 0 && continues_wire(mesh_, patch)) --patch;  // a wire has one shadow
    double& kept = known_.try_emplace(level, mesh_.patches.size(), infinity).first->second[patch];
    if (kept < infinity) return kept;
    return kept = over_source(joint_, [&](std::size_t own) {
             const double image =
                 mesh_.on_infinite_ground ? spreadings_.mean(own, patch, level + joint_.level) : 0;
             return spreadings_.mean(own, patch, level - joint_.level) - image;
           });
  }

  double at(const Joint& other) {
    return over_source(other, [&](std::size_t patch) { return at(patch, other.level); });
  }

 private:
  template <class Value>
  static double over_source(const Joint& joint, Value&& value) {
    double sum = value(joint.wire_patch);
    for (const auto& [patch, weight] : joint.weights) sum -= weight * value(patch);
    return joint.sign * sum;
  }

  const Mesh& mesh_;
  Spreadings& spreadings_;
  const Joint& joint_;
  std::map<double, Vector> known_;  // [level][patch]
};

/// K[D, D′] between joints, and K[D, ∂J_z/∂z] with every upright current, where either is new.
void add_joint_inductance(Mesh& mesh, Spreadings& spreadings, std::size_t first_joint,
                          std::size_t first_patch) {
  const auto add = [&](std::size_t row, std::size_t column, double value) {
    mesh.inductance.insert(mesh.inductance.end(), {{row, column, value}, {column, row, value}});
  };
  for (std::size_t j = 0; j < mesh.joints.size(); ++j) {
    check_interrupt();
    const Joint& joint = mesh.joints[j];
    JointField field(mesh, spreadings, joint);
    // D has no moments up to the second, so its field ends soon.
    const auto near = [&](Box box, double reach) {
      const Vec3 gap = gaps(box, mesh.patches[joint.wire_patch].bounds);
      return std::hypot(gap[0], gap[1]) < 3 * reach;
    };
    for (std::size_t i = 0; i <= j && j >= first_joint; ++i) {
      const Joint& other = mesh.joints[i];
      if (!near(mesh.patches[other.wire_patch].bounds, std::max(joint.reach, other.reach)))
        continue;
      add(joint.function, other.function, field.at(other) / (i == j ? 2 : 1));
    }
    for (std::size_t i = j >= first_joint ? 0 : first_patch; i < mesh.patches.size(); ++i) {
      const Patch& patch = mesh.patches[i];
      if (!patch.metal || patch.bounds.extent(2) == 0 || !near(patch.bounds, joint.reach)) continue;
      const double slope = (field.at(i, patch.bounds.low[2]) - field.at(i, patch.bounds.high[2])) /
                           patch.bounds.extent(2);
      for (std::size_t p = patch.pieces.begin; p < patch.pieces.end(); ++p) {
        for (const LocalFunction& local : mesh.pieces[p].locals) {
          const double moment = local.mean * mesh.pieces[p].axes[local.axis][2];
          if (moment != 0) add(joint.function, local.function, moment * slope);
        }
      }
    }
  }
}

void add_wire(Mesh& mesh, Spreadings& spreadings, const Wire& wire) {
  std::vector<Dielectric> blocks;
  for (const DielectricRegion& region : mesh.regions) blocks.push_back(region.block);
  const std::vector<double> levels = wire_levels(wire, mesh.fineness, blocks);
  const std::size_t first = mesh.pieces.size(), first_patch = mesh.patches.size();
  for (std::size_t i = 1; i < levels.size(); ++i) {
    Piece piece =
        Piece::wire({wire.x, wire.y, levels[i - 1]}, {wire.x, wire.y, levels[i]}, wire.radius);
    if (i > 1) {
      mesh.pieces.back().add_outflow(mesh.functions, 0, true, 1);
      piece.add_outflow(mesh.functions++, 0, false, -1);
    }
    mesh.patches.push_back({{mesh.pieces.size(), 1}, piece.bounds, piece.measure});
    mesh.pieces.push_back(std::move(piece));
  }
  const std::size_t first_joint = mesh.joints.size(), first_foot = mesh.feet.size();
  if (!wire.free_ends[0]) join_end(mesh, spreadings, first_patch, false);
  if (!wire.free_ends[1]) join_end(mesh, spreadings, mesh.patches.size() - 1, true);
  const bool is_held = mesh.joints.size() > first_joint && mesh.joints.back().sign > 0;
  const double length = levels.back() - levels.front();
  const bool has_two_ends = mesh.joints.size() - first_joint + mesh.feet.size() - first_foot == 2;
  const double carry = has_two_ends ? length : length / 2;
  for (std::size_t j = first_joint; j < mesh.joints.size(); ++j) mesh.joints[j].wire_height = carry;
  if (mesh.feet.size() > first_foot) {
    mesh.feet.back().wire_height = carry;
    if (is_held) mesh.feet.back().top_joint = mesh.joints.size() - 1;
  }

  for (std::size_t i = first; i < mesh.pieces.size(); ++i) {
    add_wall_images(mesh, mesh.pieces[i]);
    // As a sheet half its radius thick, a solid wire is right at 0 Hz and in the skin effect.
    mesh.add_loss(mesh.pieces[i], {mesh.conductivity, wire.radius / 2}, 1);
  }
  if (!wire.driven) return;
  Sparse& drive = mesh.ports.emplace_back();
  for (const LocalFunction& local : mesh.pieces[first].locals) {
    drive.push_back({local.function, 0, local.mean / mesh.pieces[first].measure});
  }
}

}  // namespace

void add_wires(Mesh& mesh, const std::vector<Wire>& wires) {
  const std::size_t first_joint = mesh.joints.size(), first_patch = mesh.patches.size();
  if (wires.empty()) return;
  Spreadings spreadings(mesh);
  for (const Wire& wire : wires) {
    check_interrupt();
    add_wire(mesh, spreadings, wire);
  }
  add_joint_inductance(mesh, spreadings, first_joint, first_patch);
  add_joint_losses(mesh, first_patch);
}

}  // namespace pifa_fast::detail::fullwave
