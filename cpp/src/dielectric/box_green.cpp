// N = ∫H_x·H_y·H_z dt, so each mean is a short sum of products.
#include "dielectric/box_green.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

double triple_sum(const double* a, const double* b, const double* c, std::size_t count) {
  double sums[4] = {};
  for (std::size_t n = 0; n < count; n += 4) {  // a matrix's rows are padded with zeros
    for (std::size_t i = 0; i < 4; ++i) sums[i] += a[n + i] * b[n + i] * c[n + i];
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/// From the block's corner, in its axes.
Box patch_bounds(const Mesh& mesh, const Patch& patch, const Dielectric& block) {
  const Vec3 first = block.frame.own(mesh.pieces[patch.pieces.begin].centre);
  Box box{first, first};
  for (std::size_t p = patch.pieces.begin; p < patch.pieces.end(); ++p) {
    for (const Vec3& corner : mesh.pieces[p].corners) box.include(block.frame.own(corner));
  }
  return {box.low - block.box.low, box.high - block.box.low};
}

}  // namespace

bool is_all_boxes(const Mesh& mesh, const DielectricRegion& region) {
  const auto fills_bounds = [&](std::size_t i) {
    const Patch& patch = mesh.patches[i];
    const Box box = patch_bounds(mesh, patch, region.block);
    const Vec3 s = box.high - box.low;
    return mesh.pieces[patch.pieces.begin].is_wire() ||
           s[0] * s[1] + s[1] * s[2] + s[2] * s[0] <= (1 + 1e-6) * patch.measure;
  };
  return region.block.outline.empty() &&
         std::all_of(region.patches.begin(), region.patches.end(), fills_bounds);
}

void add_box_potentials(const Mesh& mesh, const DielectricRegion& region, PatchPairs& pairs) {
  const Vec3 size = region.block.box.high - region.block.box.low;
  const double step = 1e-9 * length(size), longest = std::max({size[0], size[1], size[2]});
  double shortest = std::min({size[0], size[1], size[2]});
  std::array<std::vector<HeatKernelTable::Stretch>, 3> stretches;
  std::array<std::map<HeatKernelTable::Stretch, std::size_t>, 3> known;
  std::vector<std::array<std::size_t, 3>> boxes;  // each patch's stretch along each axis
  std::vector<std::size_t> rows;
  for (const std::size_t i : region.patches) {
    if (pairs.is_row(boxes.size())) rows.push_back(boxes.size());
    const Box box = patch_bounds(mesh, mesh.patches[i], region.block);
    boxes.emplace_back();
    for (std::size_t a : all_axes) {
      const double half = a < 2 ? half_rod(mesh.pieces[mesh.patches[i].pieces.begin]) : 0;
      const double low = rounded_within(box.low[a] - half, size[a], step);
      double high = rounded_within(box.high[a] + half, size[a], step);
      high - low < 3 * step ? high = low : shortest = std::min(shortest, high - low);
      const auto [found, is_new] = known[a].try_emplace({low, high}, stretches[a].size());
      if (is_new) stretches[a].push_back(found->first);
      boxes.back()[a] = found->second;
    }
  }
  // From the time at which the heat kernel is uniform.
  const Vector times = falling_times(2 * longest * longest, shortest / 100);
  Vector weights;
  for (const double time : times) weights.push_back(time_step * time);
  weights.back() *= time_tail;
  std::vector<HeatKernelTable> tables;
  for (std::size_t a : all_axes) {
    std::vector<bool> asked(stretches[a].size());
    for (const std::size_t row : rows) asked[boxes[row][a]] = true;
    tables.emplace_back(size[a], stretches[a], times, false, asked);
  }

  parallel_ranges(rows.size(), 8, 20 * static_cast<double>(boxes.size()), [&](Range part) {
    for (std::size_t n = part.begin; n < part.end(); ++n) {
      const auto& own = boxes[rows[n]];
      const Matrix x = tables[0].means_with(own[0]), y = tables[1].means_with(own[1]);
      Matrix z = tables[2].means_with(own[2]);
      for (std::size_t k = 0; k < z.rows(); ++k) {
        for (std::size_t t = 0; t < times.size(); ++t) z[k][t] *= weights[t];
      }
      double* row = pairs.row(rows[n]);
      for (std::size_t j = 0, end = pairs.end_of(rows[n]); j < end; ++j) {
        row[j] += triple_sum(x[boxes[j][0]], y[boxes[j][1]], z[boxes[j][2]], times.size());
      }
    }
  });
  pairs.mirror();
}

}  // namespace pifa_fast::detail::fullwave
