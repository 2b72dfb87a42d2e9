#include "mesh/mesh.hpp"

#include "mesh/copper.hpp"
#include "mesh/patches.hpp"
#include "mesh/volume_basis.hpp"

namespace pifa_fast::detail::fullwave {

double Mesh::smallest_patch() const {
  double smallest = infinity;
  for (const Patch& patch : patches) {
    if (patch.metal) smallest = std::min(smallest, patch.bounds.diagonal());
  }
  return smallest;
}

Vec3 Mesh::centre_of(const Patch& patch) const {
  Vec3 sum{};
  for (std::size_t i = patch.pieces.begin; i < patch.pieces.end(); ++i) {
    sum = sum + pieces[i].measure / patch.measure * pieces[i].centre;
  }
  return sum;
}

std::vector<const Sparse*> Mesh::sparse_terms() const {
  std::vector<const Sparse*> terms;
  for (const auto& loss : losses) terms.push_back(&loss.second);
  for (const Sparse& term : charge_terms) terms.push_back(&term);
  return terms;
}

void Mesh::add_loss(const Piece& piece, Foil foil, double factor) {
  if (foil.conductivity < infinity && factor != 0) add_overlaps(piece, factor, losses[foil]);
}

void add_overlaps(const Piece& piece, double factor, Sparse& entries) {
  const double area = piece.measure * (piece.is_wire() ? 2 * pi * piece.radius : 1);
  const double spreads[] = {piece.spread(piece.axes[0], piece.axes[0]),
                            piece.spread(piece.axes[1], piece.axes[1])};
  for (const LocalFunction& a : piece.locals) {
    for (const LocalFunction& b : piece.locals) {
      if (a.axis != b.axis) continue;
      const double product = a.mean * b.mean + a.slope * b.slope * spreads[a.axis];
      entries.push_back({a.function, b.function, factor * product / area});
    }
  }
}

Mesh make_mesh(const Conductors& conductors, const MeshPlan& plan, Fineness fineness) {
  Mesh mesh{conductors.on_infinite_ground, conductors.conductivity, fineness, conductors.frame};
  for (const Dielectric& block : conductors.blocks) mesh.regions.push_back({block});
  mesh.coats = conductors.coats;
  add_metal(mesh, conductors, plan);
  add_copper(mesh);
  add_wires(mesh, conductors.wires);
  add_charge_terms(mesh, 0);
  add_bare_faces(mesh, plan.cells.bare);
  add_volume_basis(mesh);
  return mesh;
}

void add_probe(Mesh& mesh, const Wire& probe) {
  const std::size_t first_patch = mesh.patches.size(), first_function = mesh.functions;
  add_wires(mesh, {probe});
  add_charge_terms(mesh, first_function);
  extend_volume_basis(mesh, first_patch);
}

}  // namespace pifa_fast::detail::fullwave
