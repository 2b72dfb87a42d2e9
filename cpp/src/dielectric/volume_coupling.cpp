#include "dielectric/volume_coupling.hpp"

#include "integrals/static_kernels.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// The linear density in a voxel that one of its points stands for, over the uniform one.
double point_density(const Voxel& voxel, std::size_t point, Vec3 offset) {
  double density = 1;
  for (std::size_t a : all_axes) {
    density += 12 * voxel.offset(point)[a] * offset[a] / (voxel.size[a] * voxel.size[a]);
  }
  return density;
}

/// [target][point]: the potential of each such density, from two slices across the thinnest side.
std::vector<std::array<double, 4>> voxel_potentials(const Voxel& voxel,
                                                    const std::vector<Vec3>& targets) {
  const Vec3& size = voxel.size;
  const std::size_t w = size[2] <= std::min(size[0], size[1]) ? 2 : size[1] < size[0];
  const std::size_t u = (w + 1) % 3, v = (w + 2) % 3;
  const std::size_t count = round_up(targets.size(), pack_multiple);
  std::vector<std::array<double, 4>> potentials(targets.size());
  const Frame from_centre{voxel.centre[0], voxel.centre[1], voxel.frame.cos, voxel.frame.sin};
  for (const Node& slice : unit_rule(2)) {
    const double level = (slice.x - 0.5) * size[w];
    Vector by_u(count), by_v(count), plain(count, size[w]);
    for (std::size_t n = 0; n < targets.size(); ++n) {
      const Vec3 at = from_centre.own(targets[n]) - Vec3{0, 0, voxel.centre[2]};
      by_u[n] = at[u], by_v[n] = at[v], plain[n] = at[w] - level;
    }
    const double a = size[u] / 2, b = size[v] / 2;
    dispatch([&](auto path) {
      integrate_polygon(
          path, {4, {-a, a, a, -a}, {-b, -b, b, b}, by_u.data(), by_v.data(), plain.data(), count});
    });
    for (std::size_t n = 0; n < targets.size(); ++n) {
      Vec3 mean;  // of the offset, weighted by 1/R
      mean[u] = by_u[n] / plain[n], mean[v] = by_v[n] / plain[n], mean[w] = level;
      for (std::size_t p = 0; p < 4; ++p) {
        potentials[n][p] += slice.weight * plain[n] / (4 * a * b) * point_density(voxel, p, mean);
      }
    }
  }
  return potentials;
}

/// Three points an axis, so that the error of the slices' two mostly cancels.
template <class Visit>
void for_each_fine_point(const Voxel& voxel, Visit&& visit) {
  for (const Node& x : unit_rule(3)) {
    for (const Node& y : unit_rule(3)) {
      for (const Node& z : unit_rule(3)) {
        const Vec3& s = voxel.size;
        visit(Vec3{(x.x - 0.5) * s[0], (y.x - 0.5) * s[1], (z.x - 0.5) * s[2]},
              x.weight * y.weight * z.weight);
      }
    }
  }
}

PointTable transposed_table(const PointTable& table) {
  PointTable other;
  for (std::size_t p = 0; p < 4; ++p) {
    for (std::size_t q = 0; q < 4; ++q) other[p][q] = table[q][p];
  }
  return other;
}

PointMoments rounded_moments(const SampledFunction& local, std::size_t support) {
  PointMoments rounded{static_cast<unsigned>(support), {}};
  for (std::size_t p = 0; p < 4; ++p) {
    for (std::size_t a : all_axes) rounded.moments[a][p] = static_cast<float>(local.moments[p][a]);
  }
  return rounded;
}

}  // namespace

void VolumeCoupling::round_currents() {
  if (supports_.empty()) return;
  std::vector<std::size_t> first(mesh_.functions + 2);
  const Vec3 origin = wave_origin(mesh_);
  for (const Support& support : supports_) {
    WavePoints& own = points_.emplace_back();
    for (std::size_t n = 0; n < 12; ++n)
      own.at[n / 4][n % 4] = static_cast<float>(support.points[n % 4][n / 4] - origin[n / 4]);
    lowest_.push_back(support.locals.empty() ? ~0u
                                             : static_cast<unsigned>(support.locals[0].function));
    for (const SampledFunction& local : support.locals) ++first[local.function + 2];
  }
  std::partial_sum(first.begin(), first.end(), first.begin());
  moments_.resize(first.back());
  for (std::size_t i = 0; i < supports_.size(); ++i) {
    for (const SampledFunction& local : supports_[i].locals)
      moments_[first[local.function + 1]++] = rounded_moments(local, i);
  }
  columns_.resize(mesh_.functions);
  for (std::size_t f = 0; f < mesh_.functions; ++f) {
    PointColumn& column = columns_[f];
    column.begin = moments_.data() + first[f], column.end = moments_.data() + first[f + 1];
    for (unsigned a = 0; a < 3; ++a) {
      const auto has_axis = [&](const PointMoments& part) {
        return std::count(part.moments[a], part.moments[a] + 4, 0.0f) < 4;
      };
      if (std::any_of(column.begin, column.end, has_axis)) column.axes[column.axis_count++] = a;
    }
  }
}

VolumeCoupling::VolumeCoupling(const Mesh& mesh, std::size_t first_function) : mesh_(mesh) {
  for (const Voxel& voxel : mesh.voxels) {
    supports_.push_back({{voxel.point(0), voxel.point(1), voxel.point(2), voxel.point(3)},
                         voxel.bounds(),
                         voxel.locals});
  }
  for (std::size_t i = 0; i < mesh.pieces.size() && !mesh.voxels.empty(); ++i) {
    const Piece& piece = mesh.pieces[i];
    Support support{{}, piece.bounds, {}};
    std::vector<SampledFunction>& locals = support.locals;
    locals.reserve(piece.locals.size());
    std::size_t p = 0;
    piece.for_each_wave_point([&](Vec3 point, double weight) {
      for (const LocalFunction& local : piece.locals) {
        if (!local.has_current()) continue;
        auto own = std::partition_point(
            locals.begin(), locals.end(),
            [&](const SampledFunction& each) { return each.function < local.function; });
        if (own == locals.end() || own->function != local.function)
          own = locals.insert(own, {local.function, {}});
        const Vec3 moment = weight * piece.current_at(local, point);
        for (std::size_t a : all_axes) own->moments[p][a] += moment[a];
      }
      support.points[p++] = point;
    });
    if (!locals.empty()) supports_.push_back(std::move(support)), pieces_.push_back(i);
  }
  round_currents();
  near_.resize(supports_.size());
  parallel_ranges(mesh.voxels.size(), 1, first_function > 0 ? 1e3 : 1e5,
                  [&](Range task) { find_near(task.begin, first_function); });
  for (std::size_t i = mesh.voxels.size(); i-- > 0;) {
    for (const bool image : {false, true}) {
      for (const auto& [j, table] : near_[i][image]) {
        if (j > i) near_[j][image].emplace_back(i, transposed_table(table));
      }
    }
  }
}

void VolumeCoupling::find_near(std::size_t index, std::size_t first_function) {
  const Voxel& voxel = mesh_.voxels[index];
  const auto is_new = [&](const Support& support) {
    return !support.locals.empty() && support.locals.back().function >= first_function;
  };
  const double reach = 1.51 * std::max({voxel.size[0], voxel.size[1], voxel.size[2]});
  for (const bool image : {false, true}) {
    if (image && !mesh_.on_infinite_ground) break;
    std::vector<std::size_t> others;
    std::vector<Vec3> targets;
    const auto add_target = [&](Vec3 at) { targets.push_back(image ? detail::mirrored(at) : at); };
    for (std::size_t j = index; j < supports_.size(); ++j) {
      const Support& other = supports_[j];
      const Box bounds = image ? detail::mirrored(other.bounds) : other.bounds;
      if (!(is_new(other) || is_new(supports_[index]))) continue;
      if (distance(bounds, supports_[index].bounds) > reach) continue;
      others.push_back(j);
      if (j >= mesh_.voxels.size()) {
        for (const Vec3& point : other.points) add_target(point);
        continue;
      }
      const Voxel& v = mesh_.voxels[j];
      for_each_fine_point(v, [&](Vec3 at, double) { add_target(v.centre + v.frame.turned(at)); });
    }
    if (others.empty()) continue;
    const auto potentials = voxel_potentials(voxel, targets);
    auto next = potentials.begin();
    for (const std::size_t j : others) {
      PointTable by_other{};
      if (j >= mesh_.voxels.size()) {
        for (auto& row : by_other) row = *next++;
      } else {
        for_each_fine_point(mesh_.voxels[j], [&](Vec3 at, double weight) {
          for (std::size_t q = 0; q < 4; ++q) {
            const double density = weight * point_density(mesh_.voxels[j], q, at);
            for (std::size_t p = 0; p < 4; ++p) by_other[q][p] += density * (*next)[p];
          }
          ++next;
        });
      }
      PointTable& table = near_[index][image].emplace_back(j, transposed_table(by_other)).second;
      for (std::size_t n = 0; n < 16 && j == index; ++n) {
        table[n / 4][n % 4] = (table[n / 4][n % 4] + by_other[n / 4][n % 4]) / 2;
      }
    }
  }
}

void VolumeCoupling::add_to_rows(std::size_t support, Range locals, const WaveTerms& terms,
                                 Waves* const* rows, std::size_t end, PointWaves* room) const {
  // Two pieces are coupled elsewhere.
  const std::size_t voxels = mesh_.voxels.size(),
                    count = support < voxels ? supports_.size() : voxels;
  if (*std::min_element(lowest_.data(), lowest_.data() + count) >= end) return;
  WavePoints own = points_[support];
  std::vector<PointMoments> moments;
  for (std::size_t n = locals.begin; n < locals.end(); ++n)
    moments.push_back(rounded_moments(supports_[support].locals[n], support));
  for (const bool image : {false, true}) {
    if (image && !mesh_.on_infinite_ground) break;
    for (std::size_t p = 0; p < 4 && image; ++p) {
      own.at[2][p] *= -1;
      for (PointMoments& local : moments) local.moments[0][p] *= -1, local.moments[1][p] *= -1;
    }
    std::vector<const double*> tables(count);
    for (const auto& [other, table] : near_[support][image]) tables[other] = table[0].data();
    dispatch([&](auto path) {
      add_waves(path, PointRows{&terms, &own, moments.data(), rows, moments.size(), points_.data(),
                                lowest_.data(), tables.data(), room, count, columns_.data(), end});
    });
  }
}

}  // namespace pifa_fast::detail::fullwave
