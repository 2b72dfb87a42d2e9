// Between two stretches along z, the slab's kernel depends on ρ alone. For the thickness h it is
//   g = −ln ρ/(2πh) + ∫(H_z − 1/h)·e^{−ρ²/4t}/(4πt) dt.
// The second term, the excess, dies away as e^{−πρ/h}.
#include "dielectric/slab_green.hpp"

#include <optional>

#include "dielectric/log_means.hpp"
#include "dielectric/radial_table.hpp"
#include "integrals/pair_means.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr double reach_of_excess = 2.75;  // in thicknesses
// Between wider cells, a rule's error in the logarithm would swamp the excess.
constexpr double widest_by_points = 5;

struct SlabKernel {
  RadialTable value;
  RadialTable within;  // ∫g·ρ dρ/ρ², whose integral along a side gives that over its triangle
};

struct PointRooms {
  std::vector<WeightedPoint> outer, inner;
};

/// The kernel has no singularity within `apart` of the pair, nor within `gap` of ρ = 0.
double radial_mean(const Projection& outer, const Projection& source, const SlabKernel& kernel,
                   double apart, double gap, double detail, PointRooms& rooms) {
  const auto& points = outer.points_near(source, apart, detail, rooms.outer);
  const double core =
      std::max(gap, 0.02 * std::min(detail, source.is_line() ? source.length() : source.width()));
  const RadialTable value = kernel.value, within = kernel.within;
  double sum = 0;
  if (apart > source.length()) {
    for (const WeightedPoint& from : source.points(apart, rooms.inner)) {
      double own = 0;
      for (const auto& [at, weight] : points)
        own += weight * value(inner(at - from.at, at - from.at));
      sum += from.weight * own;
    }
    return sum;
  }
  for (const auto& [at, weight] : points) {
    double own = 0;
    if (apart > source.width() || source.is_line()) {
      source.for_each_node(at, apart, core, [&](Vec2, double square, double share) {
        own += share * value(square);
      });
      sum += weight * own;
      continue;
    }
    for (const Stroke& side : source.sides()) {
      double along = 0;
      side.for_each_node(
          at, core, [&](double, double square, double step) { along += step * within(square); });
      own += wedge(side.along, at - side.from) * along;
    }
    sum += weight * own / source.measure();
  }
  return sum;
}

class SlabGreen {
 public:
  SlabGreen(const Box& box, const std::vector<Slice>& slices)
      : slices_(slices),
        thickness_(box.extent(2)),
        nearest_(1e-3 * least_size(slices, thickness_)),
        grid_(nearest_, 1.1 * box.diagonal()) {
    std::map<HeatKernelTable::Stretch, std::size_t> known;
    bool any_tilted = false;
    for (const Slice& slice : slices) {
      const auto [found, is_new] = known.try_emplace(slice.z, stretches_.size());
      if (is_new) stretches_.push_back(slice.z);
      stretch_of_.push_back(found->second);
      any_tilted |= slice.is_tilted;
    }
    const double longest = any_tilted ? 10 * box.diagonal() : thickness_;
    times_ = falling_times(2 * longest * longest, nearest_ / 8);
    heat_.emplace(thickness_, stretches_, times_);
    if (any_tilted) images_.emplace(thickness_, stretches_, times_, true);
    fit_terms();
  }

  void add_to(PatchPairs& pairs) const {
    for (std::size_t stretch = 0; stretch < stretches_.size(); ++stretch) {
      std::vector<std::vector<std::size_t>> rows;  // the slices of each patch
      for (std::size_t i = 0; i < slices_.size(); ++i) {
        if (stretch_of_[i] != stretch || !pairs.is_row(slices_[i].patch)) continue;
        if (rows.empty() || slices_[rows.back()[0]].patch != slices_[i].patch) rows.emplace_back();
        rows.back().push_back(i);
      }
      if (rows.empty()) continue;
      const Tables tables = tables_with(stretch);
      parallel_ranges(rows.size(), 1, 100 * static_cast<double>(slices_.size()), [&](Range task) {
        PointRooms rooms;
        for (const std::size_t i : rows[task.begin]) {
          const Slice& own = slices_[i];
          double* row = pairs.row(own.patch);
          const std::size_t end = pairs.end_of(own.patch);
          for (std::size_t j = 0; j < slices_.size() && slices_[j].patch < end; ++j) {
            row[slices_[j].patch] += own.share * slices_[j].share * mean(i, j, tables, rooms);
          }
        }
      });
    }
  }

 private:
  /// [other stretch]: the coefficients of a kernel's `value`, and then of its `within`.
  struct Tables {
    Matrix excess, whole, distant;  // the last lacks the source and its two nearest images
  };

  static double least_size(const std::vector<Slice>& slices, double least) {
    for (const Slice& slice : slices) {
      least = std::min(least,
                       slice.plan->measure() / (slice.plan->is_line() ? 1 : slice.plan->radius()));
      if (slice.height() > 0) least = std::min(least, slice.height());
    }
    return least;
  }

  /// What each time adds for a unit of H_z, and last the logarithm.
  void fit_terms() {
    terms_ = Matrix(times_.size() + 1, 2 * grid_.size());
    for (std::size_t n = 0; n < times_.size(); ++n) {
      const double time = times_[n];
      const bool is_end = n == 0 || n + 1 == times_.size();
      const double weight = time_step * (is_end ? time_tail : 1) / (4 * pi);
      grid_.fit(
          [&](double square) { return weight * std::exp(-std::min(square / (4 * time), 99.0)); },
          terms_[n]);
      grid_.fit(
          [&](double square) {
            return -2 * weight * time / square * std::expm1(-square / (4 * time));
          },
          terms_[n] + grid_.size());
    }
    const double factor = -1 / (4 * pi * thickness_);
    double* last = terms_[times_.size()];
    grid_.fit([&](double square) { return factor * std::log(square); }, last);
    grid_.fit([&](double square) { return factor * (std::log(square) - 1) / 2; },
              last + grid_.size());
  }

  Tables tables_with(std::size_t stretch) const {
    const Matrix heat = heat_->means_with(stretch);
    Matrix weights(stretches_.size(), terms_.rows());
    for (std::size_t other = 0; other < stretches_.size(); ++other) {
      for (std::size_t n = 0; n < times_.size(); ++n) {
        if (times_[n] < 1.9 * thickness_ * thickness_)
          weights[other][n] = heat[other][n] - 1 / thickness_;
      }
    }
    Tables tables{weights * terms_, {}, {}};
    for (std::size_t other = 0; other < stretches_.size(); ++other)
      weights[other][times_.size()] = 1;
    tables.whole = weights * terms_;
    if (images_) tables.distant = weights.add(-1, images_->means_with(stretch)) * terms_;
    return tables;
  }

  double mean(std::size_t i, std::size_t j, const Tables& tables, PointRooms& rooms) const {
    const Slice &a = slices_[i], &b = slices_[j];
    const bool a_is_outer = std::pair(a.plan->radius(), i) < std::pair(b.plan->radius(), j);
    const Projection &outer = *(a_is_outer ? a : b).plan, &source = *(a_is_outer ? b : a).plan;
    const double reach = reach_of_excess * thickness_,
                 longest = std::max(outer.length(), source.length());
    const bool is_tilted = a.is_tilted || b.is_tilted;
    const double apart = outer.distance_to(source, is_tilted ? longest : std::min(reach, longest));
    const auto numerically = [&](const Matrix& table, double gap) {
      const double* own = table[stretch_of_[j]];
      double detail = thickness_ / 2;
      for (const Slice* slice : {&a, &b}) {
        if (slice->height() > 0 && !is_tilted) detail = std::min(detail, slice->height());
      }
      return radial_mean(outer, source, {{grid_, own}, {grid_, own + grid_.size()}},
                         std::sqrt(apart * apart + gap * gap), gap, detail, rooms);
    };
    if (is_tilted) return numerically(tables.distant, thickness_);
    if (apart > reach || longest > widest_by_points * thickness_) {
      return -log_mean(outer, source) / (2 * pi * thickness_) +
             (apart > reach ? 0 : numerically(tables.excess, 0));
    }
    return numerically(tables.whole,
                       std::max({a.z.first - b.z.second, b.z.first - a.z.second, 0.0}));
  }

  const std::vector<Slice>& slices_;
  const double thickness_, nearest_;
  const RadialGrid grid_;
  std::vector<HeatKernelTable::Stretch> stretches_;
  std::vector<std::size_t> stretch_of_;  // by slice
  Vector times_;
  std::optional<HeatKernelTable> heat_, images_;
  Matrix terms_;
};

Piece reflected(const Piece& piece, double level) {
  Vec3 c[4];
  for (std::size_t k = 0; k < 4; ++k) c[k] = mirrored(piece.corners[k]) + Vec3{0, 0, 2 * level};
  return piece.corner_count == 4 ? Piece::rectangle(c[0], c[1], c[2], c[3])
                                 : Piece::triangle(c[0], c[1], c[2]);
}

}  // namespace

void add_slab_potentials(const Box& box, const std::vector<Slice>& slices, PatchPairs& pairs) {
  SlabGreen(box, slices).add_to(pairs);
}

void add_nearest_images(const Mesh& mesh, const DielectricRegion& region,
                        const std::vector<Slice>& slices, PatchPairs& pairs) {
  const std::size_t count = region.patches.size();
  std::vector<bool> is_tilted(count);
  for (const Slice& slice : slices) is_tilted[slice.patch] = slice.is_tilted;
  if (std::count(is_tilted.begin(), is_tilted.end(), true) == 0) return;
  const auto patch = [&](std::size_t i) -> const Patch& { return mesh.patches[region.patches[i]]; };
  std::vector<std::pair<double, std::size_t>> ranks;  // the higher of a pair is the inner
  for (std::size_t i = 0; i < count; ++i) {
    ranks.emplace_back(
        mesh.pieces[patch(i).pieces.begin].is_wire() ? 0 : patch(i).bounds.diagonal(), i);
  }
  parallel_ranges(count, 1, 300 * static_cast<double>(pairs.values.rows()), [&](Range task) {
    const std::size_t i = task.begin;
    std::vector<const Piece*> outer;
    std::vector<std::size_t> owners;
    for (std::size_t j = 0; j < count; ++j) {
      const bool is_wanted = (is_tilted[i] || is_tilted[j]) && (pairs.is_row(i) || pairs.is_row(j));
      if (!is_wanted || ranks[j] > ranks[i]) continue;
      for (std::size_t p = patch(j).pieces.begin; p < patch(j).pieces.end(); ++p) {
        outer.push_back(&mesh.pieces[p]);
        owners.push_back(j);
      }
    }
    for (std::size_t p = patch(i).pieces.begin; p < patch(i).pieces.end() && !outer.empty(); ++p) {
      const Piece& piece = mesh.pieces[p];
      for (const Piece& source : {piece, reflected(piece, region.block.box.low[2]),
                                  reflected(piece, region.block.box.high[2])}) {
        const std::vector<PairMeans> means = pair_means(outer.data(), outer.size(), source);
        for (std::size_t n = 0; n < outer.size(); ++n) {
          const std::size_t j = owners[n];
          const double value = piece.measure / patch(i).measure * outer[n]->measure /
                               patch(j).measure * means[n][0][0] / (4 * pi);
          if (pairs.is_row(i)) pairs.row(i)[j] += value;
          if (pairs.is_row(j) && i != j) pairs.row(j)[i] += value;
        }
      }
    }
  });
}

}  // namespace pifa_fast::detail::fullwave
