#include "mesh/copper.hpp"

#include "mesh/bends.hpp"
#include "mesh/open_edges.hpp"

namespace pifa_fast::detail::fullwave {

void add_copper(Mesh& mesh) {
  const MetalPlanes planes(mesh);
  const std::vector<Exposure> faces = sheet_faces(mesh, planes);
  add_faces(mesh, faces);
  Crowding crowding;
  add_open_edges(mesh, planes, faces, crowding);
  add_bends(mesh, planes, faces, crowding);
  crowding.add_to(mesh);
}

std::vector<bool> bound_functions(const Mesh& mesh) {
  std::vector<bool> is_bound(mesh.functions);
  for (const DielectricRegion& region : mesh.regions) {
    for (const auto& member : region.basis) is_bound[member.function] = true;
  }
  return is_bound;
}

void add_charge_terms(Mesh& mesh, std::size_t first) {
  if (mesh.reliefs.empty()) return;
  const std::vector<bool> is_bound = bound_functions(mesh);
  std::vector<std::vector<std::pair<std::size_t, double>>> charges(mesh.patches.size());
  for (std::size_t p = 0; p < charges.size(); ++p) {
    std::map<std::size_t, double> sums;
    for (std::size_t i = mesh.patches[p].pieces.begin; i < mesh.patches[p].pieces.end(); ++i) {
      for (const LocalFunction& local : mesh.pieces[i].locals) {
        if (!is_bound[local.function]) sums[local.function] += local.divergence;
      }
    }
    charges[p].assign(sums.begin(), sums.end());
  }
  const auto is_lossy = [](const Relief& relief) { return relief.value.imag() != 0; };
  mesh.charge_terms.resize(std::any_of(mesh.reliefs.begin(), mesh.reliefs.end(), is_lossy) ? 2 : 1);
  for (std::size_t part = 0; part < mesh.charge_terms.size(); ++part) {
    Sparse entries;
    for (const auto& [patch, other, value] : mesh.reliefs) {
      const double half = (part == 0 ? value.real() : value.imag()) / 2;
      for (const auto& [row, a] : charges[patch]) {
        for (const auto& [column, b] : charges[other]) {
          if (std::max(row, column) < first) continue;
          entries.insert(entries.end(), {{row, column, half * a * b}, {column, row, half * a * b}});
        }
      }
    }
    append_merged(mesh.charge_terms[part], entries, mesh.functions);
  }
}

}  // namespace pifa_fast::detail::fullwave
