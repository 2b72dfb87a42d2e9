// The Helmholtz decomposition: a current is an irrotational part, which its charges q fix, plus
// solenoidal loop currents. The two are orthogonal. The first stores qᵀNq. With B = ∫loop·f and
// K = ∫loop·loop′, the second stores BᵀK⁻¹B.
#include "dielectric/energy.hpp"

#include <set>

#include "dielectric/neumann_green.hpp"
#include "math/symmetric_factors.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

void add_irrotational_energy(const Mesh& mesh, DielectricRegion& region, Matrix& last_rows) {
  const std::vector<DielectricRegion::VolumeFunction>& basis = region.basis;
  const std::size_t first = basis.size() - last_rows.rows();
  std::set<std::size_t> ends;
  for (std::size_t i = first; i < basis.size(); ++i) {
    if (!basis[i].is_loop) ends.insert({basis[i].from, basis[i].to});
  }
  const std::vector<std::size_t> patches(ends.begin(), ends.end());
  const Matrix potentials = neumann_potentials(mesh, region, patches);
  const auto row_of = [&](std::size_t patch) {
    const auto found = std::lower_bound(patches.begin(), patches.end(), patch);
    return potentials[static_cast<std::size_t>(found - patches.begin())];
  };
  for (std::size_t i = first; i < basis.size(); ++i) {
    if (basis[i].is_loop) continue;
    const double *from = row_of(basis[i].from), *to = row_of(basis[i].to);
    for (std::size_t j = 0; j < basis.size(); ++j) {  // a loop's two ends are the same
      const std::size_t a = basis[j].from, b = basis[j].to;
      last_rows[i - first][j] += (from[a] + to[b]) - (from[b] + to[a]);
    }
  }
}

void add_solenoidal_energy(const Mesh& mesh, const DielectricRegion& region, Matrix& last_rows) {
  const std::vector<DielectricRegion::VolumeFunction>& basis = region.basis;
  const std::size_t first = basis.size() - last_rows.rows();
  const auto [loops, entries] = loop_overlaps(mesh, region);
  if (loops.empty()) return;
  std::vector<std::size_t> place_of(mesh.functions);
  for (std::size_t i = 0; i < basis.size(); ++i) place_of[basis[i].function] = i;
  Matrix overlaps(loops.size(), basis.size());
  for (const Entry& entry : entries) overlaps[entry.row][place_of[entry.column]] += entry.value;
  Matrix among(loops.size(), loops.size()), with_rows(loops.size(), last_rows.rows());
  for (std::size_t i = 0; i < loops.size(); ++i) {
    for (std::size_t j = 0; j < loops.size(); ++j) among[i][j] = overlaps[i][place_of[loops[j]]];
    for (std::size_t j = 0; j < with_rows.columns(); ++j) with_rows[i][j] = -overlaps[i][first + j];
  }
  SymmetricFactors<double>(std::move(among)).solve(with_rows);
  subtract_product<double>(with_rows, true, overlaps, {0, last_rows.rows()}, {0, loops.size()},
                           last_rows);
}

}  // namespace

LoopOverlaps loop_overlaps(const Mesh& mesh, const DielectricRegion& region) {
  LoopOverlaps found;
  std::vector<std::size_t>& loops = found.loops;
  for (const DielectricRegion::VolumeFunction& member : region.basis) {
    if (member.is_loop) loops.push_back(member.function);
  }
  for (std::size_t v = region.voxels.begin; v < region.voxels.end(); ++v) {
    const Voxel& voxel = mesh.voxels[v];
    for (const SampledFunction& loop : voxel.locals) {
      const auto at = std::lower_bound(loops.begin(), loops.end(), loop.function);
      if (at == loops.end() || *at != loop.function) continue;
      for (const SampledFunction& other : voxel.locals) {
        double sum = 0;
        for (std::size_t p = 0; p < 4; ++p) sum += dot(loop.moments[p], other.moments[p], 3);
        found.entries.push_back(
            {static_cast<std::size_t>(at - loops.begin()), other.function, 4 * sum / voxel.volume});
      }
    }
  }
  return found;
}

void add_energies(Mesh& mesh) {
  for (DielectricRegion& region : mesh.regions) {
    const std::size_t first = region.energy.empty() ? 0 : region.energy.back()->rows().end();
    const std::size_t count = region.basis.size();
    if (first == count) continue;
    Matrix rows(count - first, count);
    add_irrotational_energy(mesh, region, rows);
    add_solenoidal_energy(mesh, region, rows);
    region.energy.push_back(std::make_shared<SymmetricRows>(rows));
  }
}

Matrix energy_times(const DielectricRegion& region, const Matrix& values) {
  Matrix product(values.rows(), values.columns());
  for (const auto& rows : region.energy) rows->add_product(values, product);
  return product;
}

void add_energy_row(const DielectricRegion& region, std::size_t function, double weight,
                    double* row) {
  const std::vector<DielectricRegion::VolumeFunction>& basis = region.basis;
  const auto found = std::partition_point(
      basis.begin(), basis.end(),
      [&](const DielectricRegion::VolumeFunction& member) { return member.function < function; });
  if (found == basis.end() || found->function != function) return;
  const auto i = static_cast<std::size_t>(found - basis.begin());
  for (const auto& rows : region.energy) {
    if (!rows->rows().holds(i)) continue;
    const double* own = (*rows)[i];
    for (std::size_t j = 0; j <= i; ++j) row[basis[j].function] += weight * own[j];
  }
}

}  // namespace pifa_fast::detail::fullwave
