#include "mesh/copper.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// Charge and current crowd toward an open edge, and so store less energy than the even ones of
/// a cell. This much less, in ∬1/R for each unit of length, makes a strip of two cells exact.
const double edge_energy = 6 - 4 * std::log(4.0);

/// A foil's edge acts as that of a sheet this much wider (Hammerstad and Jensen, 1980).
double foil_widening(double thickness, double facing_distance) {
  return thickness > 0 ? thickness / (2 * pi) * std::log1p(10.87 * facing_distance / thickness) : 0;
}

Vec3 normal_of(const Piece& piece) { return cross(piece.axes[0], piece.axes[1]); }

/// To the nearest metal that is parallel to the patch in another plane.
double facing_distance(const Mesh& mesh, const Patch& patch) {
  const Piece& own = mesh.pieces[patch.pieces.begin];
  const Vec3 normal = normal_of(own);
  double nearest =
      mesh.on_infinite_ground && patch.bounds.extent(2) == 0 ? own.centre[2] : infinity;
  for (const Piece& other : mesh.pieces) {
    if (std::abs(dot(normal_of(other), normal)) > 0.999 &&
        std::abs(dot(other.centre - own.centre, normal)) > 1e-6 * own.bounds.diagonal()) {
      nearest = std::min(nearest, distance(patch.bounds, other.bounds));
    }
  }
  return nearest;
}

void add_open_side(Mesh& mesh, const OpenSide& open) {
  const auto [from, to, index] = open;
  const Patch& patch = mesh.patches[index];
  const double side = length(to - from), depth = patch.measure / side;
  const double facing = std::min(facing_distance(mesh, patch), side + depth);
  const double widening = std::min(foil_widening(patch.foil.thickness, facing) / depth, 0.12);
  const double relief = (edge_energy + 4 * widening) / std::max(side, depth);

  Piece& first = mesh.pieces[patch.pieces.begin];
  first.edge_relief += relief * std::pow(patch.measure / first.measure, 2);
  std::map<std::size_t, std::array<double, 2>> currents;  // along the edge: the mean, and the slope
  for (std::size_t i = patch.pieces.begin; i < patch.pieces.end(); ++i) {
    for (const LocalFunction& local : mesh.pieces[i].locals) {
      const double along = dot(mesh.pieces[i].axes[local.axis], unit(to - from));
      if (along == 0) continue;
      currents[local.function][0] += local.mean * along;
      currents[local.function][1] += local.slope * along * along * side;
    }
  }
  for (const auto& [row, a] : currents) {
    for (const auto& [column, b] : currents) {
      mesh.inductance.push_back({row, column, -relief * (a[0] * b[0] + a[1] * b[1] / 12)});
    }
  }
}

/// The solid angle over 2π (van Oosterom and Strackee).
double share_of_sky(const Piece& piece, Vec3 point) {
  double angle = 0;
  for (std::size_t i = 2; i < piece.corner_count; ++i) {
    const Vec3 a = unit(piece.corners[0] - point), b = unit(piece.corners[i - 1] - point),
               c = unit(piece.corners[i] - point);
    angle += std::atan2(std::abs(dot(a, cross(b, c))), 1 + dot(a, b) + dot(b, c) + dot(c, a));
  }
  return angle / pi;
}

/// The share of the half space on either side of a point that metal fills.
std::array<double, 2> cover(const Mesh& mesh, Vec3 point, Vec3 normal) {
  std::array<double, 2> shares{};
  if (mesh.on_infinite_ground) shares = {(1 + normal[2]) / 2, (1 - normal[2]) / 2};
  for (const Piece& other : mesh.pieces) {
    const double height = dot(other.centre - point, normal);
    if (std::abs(height) > 1e-6 * other.bounds.diagonal())
      shares[height > 0] += share_of_sky(other, point);
  }
  return {std::min(shares[0], 1.0), std::min(shares[1], 1.0)};
}

// Where metal covers one side alone, all the current flows on that side. In the open it has two.
void add_sheet_losses(Mesh& mesh, const Patch& patch, const Piece& piece) {
  if (patch.foil.conductivity == infinity && mesh.conductivity == infinity) return;
  const auto shares = cover(mesh, piece.centre, normal_of(piece));
  const double one_sided = patch.solid ? 1 : std::pow(shares[0] - shares[1], 2);
  mesh.add_loss(piece, patch.foil, one_sided);
  mesh.add_loss(piece, {patch.foil.conductivity, patch.foil.thickness / 2}, (1 - one_sided) / 2);
  const bool hidden = patch.solid && shares[normal_of(piece)[2] > 0] < 0.5;
  if (!mesh.on_infinite_ground || piece.bounds.extent(2) > 0 || hidden) return;
  double share = 0;
  for (const Piece& other : mesh.pieces) {
    if (other.bounds.extent(2) == 0 && other.centre[2] == piece.centre[2])
      share += share_of_sky(other, mirrored(piece.centre));
  }
  mesh.add_loss(piece, {mesh.conductivity}, share);  // the ground's own
}

}  // namespace

void add_copper(Mesh& mesh) {
  for (const OpenSide& side : mesh.open_sides) add_open_side(mesh, side);
  for (const Patch& patch : mesh.patches) {
    check_interrupt();
    for (std::size_t i = patch.pieces.begin; i < patch.pieces.end(); ++i) {
      add_sheet_losses(mesh, patch, mesh.pieces[i]);
    }
  }
}

}  // namespace pifa_fast::detail::fullwave
