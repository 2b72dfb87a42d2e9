// N is the infinite slab's, plus (ε_m/h)·cos κz·cos κz′·W_κ(ρ, ρ′) for each mode κ = mπ/h, where
// W_κ is what the walls add in the plane, and ε_m is 1 for m = 0 and else 2. W is found for
// m = 0, 1, 2, 4, 8 and so on, and interpolated in ln m.
#include "dielectric/prism_green.hpp"

#include "dielectric/slab_green.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t highest_wall_mode = 1024;

/// A cubic's weights for the values at 0, 1, …, last. Beyond that, the last value holds.
Vector cubic_weights(double at, std::size_t last) {
  Vector weights(last + 1);
  at = std::min(at, static_cast<double>(last));
  const std::size_t count = std::min<std::size_t>(last + 1, 4);
  const std::size_t first =
      std::min(static_cast<std::size_t>(std::max(at - 1, 0.0)), last + 1 - count);
  for (std::size_t i = first; i < first + count; ++i) {
    weights[i] = 1;
    for (std::size_t j = first; j < first + count; ++j) {
      const auto node = static_cast<double>(j);
      if (j != i) weights[i] *= (at - node) / (static_cast<double>(i) - node);
    }
  }
  return weights;
}

}  // namespace

PrismGreen::PrismGreen(const Mesh& mesh, const DielectricRegion& region)
    : thickness_(region.block.box.extent(2)),
      slices_(slices_of(mesh, region, 0)),
      walls_(region.outline(), slices_, region.wall_tolerance()) {
  const Vector distances = distances_to_walls(slices_, 0);
  double finest = thickness_;  // of what the walls see of the charge
  for (std::size_t i = 0; i < slices_.size(); ++i) {
    const Projection& plan = *slices_[i].plan;
    const double size = plan.is_line() ? slices_[i].height() : plan.measure() / (2 * plan.radius());
    finest = std::min(finest, distances[i] + size);
  }
  for (std::size_t order = 0; order <= highest_wall_mode;
       order = std::max<std::size_t>(2 * order, 1)) {
    modes_.push_back({order, SymmetricFactors<double>(walls_.stiffness(decay(order))),
                      fluxes_of(slices_, distances, order)});
    if (order >= 4 && decay(order) * finest > 2) break;
  }
}

Vector PrismGreen::distances_to_walls(const std::vector<Slice>& slices, std::size_t first) const {
  Vector distances(slices.size(), infinity);
  parallel_ranges(slices.size() - first, 16, 10 * static_cast<double>(walls_.size()),
                  [&](Range part) {
                    for (std::size_t i = first + part.begin; i < first + part.end(); ++i) {
                      distances[i] = walls_.distance_to(*slices[i].plan);
                    }
                  });
  return distances;
}

PrismGreen::Fluxes PrismGreen::fluxes_of(const std::vector<Slice>& slices, const Vector& distances,
                                         std::size_t order) const {
  Fluxes fluxes;
  std::map<const Projection*, std::size_t> firsts;
  for (std::size_t i = 0; i < slices.size(); ++i) {
    if (distances[i] == infinity || decay(order) * distances[i] > WallElements::reach) continue;
    firsts.try_emplace(slices[i].plan.get(), fluxes.slices.size());
    fluxes.slices.push_back(i);
  }
  Matrix rows(fluxes.slices.size(), walls_.size());
  const auto first_like = [&](std::size_t n) {
    return firsts.at(slices[fluxes.slices[n]].plan.get());
  };
  parallel_ranges(rows.rows(), 4, 100 * static_cast<double>(walls_.size()), [&](Range part) {
    for (std::size_t n = part.begin; n < part.end(); ++n) {
      if (first_like(n) == n)
        walls_.add_fluxes(*slices[fluxes.slices[n]].plan, decay(order), rows[n]);
    }
  });
  for (std::size_t n = 0; n < rows.rows(); ++n) {
    if (first_like(n) != n) std::copy_n(rows[first_like(n)], rows.columns(), rows[n]);
  }
  fluxes.values = rows.transposed();
  return fluxes;
}

// At a wall, W goes as 1/√κ for each line of a pair, and 1/√κ³ for each area. What is left of it
// tends to a constant, and is what is interpolated.
std::vector<Matrix> PrismGreen::mode_weights(const std::vector<const Slice*>& kinds) const {
  const std::size_t count = 8 * modes_.back().order;
  Matrix means(kinds.size(), count), shares(modes_.size() - 1, count);  // for m from 1
  for (std::size_t m = 1; m <= count; ++m) {
    const auto order = static_cast<double>(m);
    for (std::size_t k = 0; k < kinds.size(); ++k) {
      const double half = decay(m) * kinds[k]->height() / 2;
      means[k][m - 1] = std::cos(decay(m) * kinds[k]->z.first + half) *
                        (half > 0 ? std::sin(half) / half : 1) /
                        (std::sqrt(order) * (kinds[k]->plan->is_line() ? 1 : order));
    }
    const Vector weights = cubic_weights(std::log2(order), modes_.size() - 2);
    for (std::size_t n = 0; n < weights.size(); ++n) shares[n][m - 1] = weights[n];
  }
  std::vector<Matrix> all{Matrix(kinds.size(), kinds.size())};
  for (std::size_t k = 0; k < kinds.size(); ++k)
    std::fill_n(all[0][k], kinds.size(), 1 / thickness_);
  const Matrix by_mode = means.transposed();
  for (std::size_t n = 1; n < modes_.size(); ++n) {
    const std::size_t used = std::min(count, 8 * modes_[n].order);
    Matrix shared(kinds.size(), used);
    for (std::size_t k = 0; k < kinds.size(); ++k) {
      for (std::size_t m = 0; m < used; ++m) shared[k][m] = means[k][m] * shares[n - 1][m];
    }
    Matrix& weights = all.emplace_back(shared * by_mode);
    const auto order = static_cast<double>(modes_[n].order);
    const auto scale = [&](std::size_t k) { return kinds[k]->plan->is_line() ? 1 : order; };
    for (std::size_t k = 0; k < kinds.size(); ++k) {
      for (std::size_t l = 0; l < kinds.size(); ++l) {
        weights[k][l] *= 2 / thickness_ * order * scale(k) * scale(l);
      }
    }
  }
  return all;
}

void PrismGreen::add_potentials(const Mesh& mesh, const DielectricRegion& region,
                                PatchPairs& pairs) const {
  std::vector<Slice> slices = slices_;
  for (Slice& added : slices_of(mesh, region, slices_.back().patch + 1))
    slices.push_back(std::move(added));
  add_slab_potentials(region.block.box, slices, pairs);

  std::map<std::pair<HeatKernelTable::Stretch, bool>, std::size_t> known;
  std::vector<const Slice*> kinds;
  std::vector<std::size_t> kind_of;
  for (const Slice& slice : slices) {
    const auto [found, is_new] = known.try_emplace({slice.z, slice.plan->is_line()}, kinds.size());
    if (is_new) kinds.push_back(&slice);
    kind_of.push_back(found->second);
  }
  const std::vector<Matrix> weights = mode_weights(kinds);
  const Vector distances = distances_to_walls(slices, slices_.size());

  for (std::size_t n = 0; n < modes_.size(); ++n) {
    const Fluxes added = fluxes_of(slices, distances, modes_[n].order);
    const Fluxes* both[] = {&modes_[n].fluxes, &added};
    std::vector<std::pair<const Fluxes*, std::size_t>> rows;
    for (const Fluxes* fluxes : both) {
      for (std::size_t i = 0; i < fluxes->slices.size(); ++i) {
        if (pairs.is_row(slices[fluxes->slices[i]].patch)) rows.emplace_back(fluxes, i);
      }
    }
    const auto slice_at = [&](std::size_t row) {
      return rows[row].first->slices[rows[row].second];
    };
    std::vector<Range> tasks;  // no two share a patch
    for (std::size_t row = 0; row < rows.size(); ++row) {
      if (tasks.empty() || (tasks.back().size >= 48 &&
                            slices[slice_at(row)].patch != slices[slice_at(row - 1)].patch)) {
        tasks.push_back({row, 0});
      }
      ++tasks.back().size;
    }
    Matrix layers(walls_.size(), rows.size());
    for (std::size_t hat = 0; hat < walls_.size(); ++hat) {
      for (std::size_t row = 0; row < rows.size(); ++row) {
        layers[hat][row] = rows[row].first->values[hat][rows[row].second];
      }
    }
    if (rows.empty()) continue;
    modes_[n].factors.solve(layers);
    layers = layers.transposed();
    const auto cost = static_cast<double>(rows.size() * both[0]->slices.size() * walls_.size());
    run_tasks(tasks.size(), cost / 20, [&](std::size_t task) {
      const Range own = tasks[task];
      const std::size_t last_end = pairs.end_of(slices[slice_at(own.end() - 1)].patch);
      for (const Fluxes* fluxes : both) {
        const auto& columns = fluxes->slices;
        const auto is_wanted = [&](std::size_t slice) { return slices[slice].patch < last_end; };
        const auto width = static_cast<std::size_t>(
            std::partition_point(columns.begin(), columns.end(), is_wanted) - columns.begin());
        if (width == 0) continue;
        Matrix walls = Matrix::unwritten(own.size, width);
        dispatch([&](auto path) {
          multiply_rows(
              path, {layers[own.begin], own.size, walls_.size(), layers.stride(), fluxes->values[0],
                     fluxes->values.stride(), walls[0], width, walls.stride()});
        });
        for (std::size_t i = 0; i < own.size; ++i) {
          const Slice& slice = slices[slice_at(own.begin + i)];
          const double* by_kind = weights[n][kind_of[slice_at(own.begin + i)]];
          double* row = pairs.row(slice.patch);
          for (std::size_t j = 0; j < width; ++j) {
            const Slice& other = slices[columns[j]];
            row[other.patch] +=
                slice.share * other.share * by_kind[kind_of[columns[j]]] * walls[i][j];
          }
        }
      }
    });
  }
  pairs.mirror();
  add_nearest_images(mesh, region, slices, pairs);
}

}  // namespace pifa_fast::detail::fullwave
