// A current is a part with no curl, which its charges q fix, plus eddies. The two are orthogonal.
// The first stores qᵀNq. With B = ∫eddy·f and K = ∫eddy·eddy′, the second stores BᵀK⁻¹B.
#include "dielectric/energy.hpp"

#include <set>

#include "dielectric/box_potential.hpp"
#include "math/symmetric_factors.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

void add_charge_energy(const Mesh& mesh, const Filling& filling, Matrix& last_rows) {
  const std::vector<Filling::Flow>& flows = filling.flows;
  const std::size_t first = flows.size() - last_rows.rows();
  std::set<std::size_t> ends;
  for (std::size_t i = first; i < flows.size(); ++i) {
    if (!flows[i].is_eddy) ends.insert({flows[i].from, flows[i].to});
  }
  const std::vector<std::size_t> patches(ends.begin(), ends.end());
  const Matrix potentials = box_potentials(mesh, filling, patches);
  const auto row_of = [&](std::size_t patch) {
    const auto found = std::lower_bound(patches.begin(), patches.end(), patch);
    return potentials[static_cast<std::size_t>(found - patches.begin())];
  };
  for (std::size_t i = first; i < flows.size(); ++i) {
    if (flows[i].is_eddy) continue;
    const double *from = row_of(flows[i].from), *to = row_of(flows[i].to);
    for (std::size_t j = 0; j < flows.size(); ++j) {  // an eddy's two ends are the same
      const std::size_t a = flows[j].from, b = flows[j].to;
      last_rows[i - first][j] += (from[a] + to[b]) - (from[b] + to[a]);
    }
  }
}

void add_eddy_energy(const Mesh& mesh, const Filling& filling, Matrix& last_rows) {
  const std::vector<Filling::Flow>& flows = filling.flows;
  const std::size_t first = flows.size() - last_rows.rows();
  std::vector<std::size_t> eddies, flow_of(mesh.functions), eddy_of(flows.size());
  for (std::size_t i = 0; i < flows.size(); ++i) {
    flow_of[flows[i].function] = i;
    eddy_of[i] = eddies.size();
    if (flows[i].is_eddy) eddies.push_back(i);
  }
  if (eddies.empty()) return;
  Matrix overlaps(eddies.size(), flows.size());
  for (std::size_t v = 0; v < filling.voxel_count(); ++v) {
    const Voxel& voxel = mesh.voxels[filling.first_voxel + v];
    const double quarter = voxel.size[0] * voxel.size[1] * voxel.size[2] / 4;
    for (const PointShare& eddy : voxel.shares) {
      if (!flows[flow_of[eddy.function]].is_eddy) continue;
      double* row = overlaps[eddy_of[flow_of[eddy.function]]];
      for (const PointShare& other : voxel.shares) {
        for (std::size_t point = 0; point < 4; ++point) {
          row[flow_of[other.function]] +=
              dot(eddy.moments[point], other.moments[point], 3) / quarter;
        }
      }
    }
  }
  Matrix among(eddies.size(), eddies.size()), with_rows(eddies.size(), last_rows.rows());
  for (std::size_t i = 0; i < eddies.size(); ++i) {
    for (std::size_t j = 0; j < eddies.size(); ++j) among[i][j] = overlaps[i][eddies[j]];
    for (std::size_t j = 0; j < with_rows.columns(); ++j) with_rows[i][j] = -overlaps[i][first + j];
  }
  SymmetricFactors<double>(std::move(among)).solve(with_rows);
  subtract_product<double>(with_rows, true, overlaps, {0, last_rows.rows()}, {0, eddies.size()},
                           last_rows);
}

}  // namespace

void add_energies(Mesh& mesh) {
  for (Filling& filling : mesh.fillings) {
    const std::size_t first = filling.energy.empty() ? 0 : filling.energy.back()->rows().end();
    const std::size_t count = filling.flows.size();
    if (first == count) continue;
    Matrix rows(count - first, count);
    add_charge_energy(mesh, filling, rows);
    add_eddy_energy(mesh, filling, rows);
    filling.energy.push_back(std::make_shared<SymmetricRows>(rows));
  }
}

Matrix energy_times(const Filling& filling, const Matrix& values) {
  Matrix product(values.rows(), values.columns());
  for (const auto& rows : filling.energy) rows->add_product(values, product);
  return product;
}

void add_energy_row(const Filling& filling, std::size_t function, double weight, double* row) {
  const std::vector<Filling::Flow>& flows = filling.flows;
  const auto found =
      std::partition_point(flows.begin(), flows.end(),
                           [&](const Filling::Flow& flow) { return flow.function < function; });
  if (found == flows.end() || found->function != function) return;
  const auto i = static_cast<std::size_t>(found - flows.begin());
  for (const auto& rows : filling.energy) {
    if (!rows->rows().holds(i)) continue;
    const double* own = (*rows)[i];
    for (std::size_t j = 0; j <= i; ++j) row[flows[j].function] += weight * own[j];
  }
}

}  // namespace pifa_fast::detail::fullwave
