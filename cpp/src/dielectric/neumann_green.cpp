// N = ∫H_x·H_y·H_z dt, so for patches along the box's axes each mean is a short sum of products.
// A slanted patch is integrated with its nearest images as 1/4πR. What is left of N is smooth, and
// is taken from a lattice of points.
#include "dielectric/neumann_green.hpp"

#include <numeric>
#include <stdexcept>

#include "dielectric/heat_kernel.hpp"
#include "integrals/pair_means.hpp"
#include "runtime/errors.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

using Atom = std::array<std::size_t, 3>;  // a box, by its stretch along each axis

constexpr double time_step = 0.9;  // in ln t. The sum is then good to 2e-5
const double time_tail = 1 / (1 - std::exp(-time_step / 2));  // of terms that go on as t^±½

double triple_sum(const double* a, const double* b, const double* c, std::size_t count) {
  double sums[4] = {};
  for (std::size_t n = 0; n < count; n += 4) {  // a matrix's rows are padded with zeros
    for (std::size_t i = 0; i < 4; ++i) sums[i] += a[n + i] * b[n + i] * c[n + i];
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

void scale_columns(Matrix& matrix, const Vector& factors) {
  for (std::size_t i = 0; i < matrix.rows(); ++i) {
    for (std::size_t n = 0; n < factors.size(); ++n) matrix[i][n] *= factors[n];
  }
}

class NeumannGreen {
 public:
  NeumannGreen(const Mesh& mesh, const DielectricRegion& region,
               const std::vector<std::size_t>& rows)
      : mesh_(mesh),
        region_(region),
        size_(region.block.box.high - region.block.box.low),
        rows_(rows),
        row_of_(region.patches.size(), rows.size()),
        result_(rows.size(), region.patches.size()) {
    for (std::size_t i = 0; i < rows.size(); ++i) row_of_[rows[i]] = i;
    for (std::size_t i = 0; i < region.patches.size(); ++i) describe(i);
  }

  Matrix run() {
    add_straight_pairs();
    if (std::any_of(slanted_.begin(), slanted_.end(), [](bool is) { return is; })) {
      lay_lattice();
      add_smooth_rest();
      add_near_images();
    }
    for (const std::size_t i : rows_) result_[row_of_[i]][i] -= edge_relief(i);
    return std::move(result_);
  }

 private:
  const Patch& patch(std::size_t i) const { return mesh_.patches[region_.patches[i]]; }
  const Piece& first_piece(std::size_t i) const { return mesh_.pieces[patch(i).pieces.begin]; }
  Vec3 from_corner(Vec3 point) const {
    return region_.block.frame.own(point) - region_.block.box.low;
  }
  bool is_row(std::size_t i) const { return row_of_[i] < rows_.size(); }
  /// Whether row i computes this pair, for both its orders.
  bool owns(std::size_t i, std::size_t j) const { return j <= i || !is_row(j); }

  void add(std::size_t i, std::size_t j, double value) {
    if (is_row(i)) result_[row_of_[i]][j] += value;
    if (is_row(j) && i != j) result_[row_of_[j]][i] += value;
  }

  void describe(std::size_t i) {
    Box box{from_corner(first_piece(i).centre), from_corner(first_piece(i).centre)};
    for (std::size_t p = patch(i).pieces.begin; p < patch(i).pieces.end(); ++p) {
      for (const Vec3& corner : mesh_.pieces[p].corners) box.include(from_corner(corner));
    }
    const Vec3 s = box.high - box.low;
    const double half_surface = s[0] * s[1] + s[1] * s[2] + s[2] * s[0];
    slanted_.push_back(!first_piece(i).is_wire() && half_surface > (1 + 1e-6) * patch(i).measure);
    // A wire counts as the square rod with its own geometric mean distance.
    const double half = first_piece(i).radius / 0.44705 / 2;
    box = {box.low - Vec3{half, half, 0}, box.high + Vec3{half, half, 0}};
    const double step = 1e-9 * length(size_);
    for (Vec3* corner : {&box.low, &box.high}) {
      for (std::size_t a : all_axes) {
        double& at = (*corner)[a];
        at = at > size_[a] - step ? size_[a] : std::max(std::round(at / step - 0.123), 0.0) * step;
      }
    }
    boxes_.push_back(box);
  }

  Atom atom_of(const Box& box) {
    Atom atom;
    for (std::size_t a : all_axes) {
      const bool flat = box.extent(a) < 3e-9 * length(size_);
      const HeatKernelTable::Stretch stretch{box.low[a], flat ? box.low[a] : box.high[a]};
      const auto [found, is_new] = known_[a].try_emplace(stretch, stretches_[a].size());
      if (is_new) stretches_[a].push_back(stretch);
      atom[a] = found->second;
    }
    return atom;
  }

  /// Downward, from `extra` steps above the time at which the heat kernel is uniform, to √t =
  /// shortest.
  Vector times(int extra, double shortest) const {
    const double longest = std::max({size_[0], size_[1], size_[2]});
    Vector all{2 * longest * longest * std::exp(time_step * extra)};
    while (all.back() > shortest * shortest) all.push_back(all.back() * std::exp(-time_step));
    return all;
  }

  void add_straight_pairs() {
    std::vector<Atom> atoms(boxes_.size());
    double shortest = std::min({size_[0], size_[1], size_[2]});
    for (std::size_t i = 0; i < boxes_.size(); ++i) {
      if (!slanted_[i]) atoms[i] = atom_of(boxes_[i]);
    }
    for (const auto& stretches : stretches_) {
      for (const auto& [low, high] : stretches) {
        if (high > low) shortest = std::min(shortest, high - low);
      }
    }
    const Vector all = times(0, shortest / 100);
    Vector weights;
    for (const double time : all) weights.push_back(time_step * time);
    weights.back() *= time_tail;
    std::vector<HeatKernelTable> tables;
    for (std::size_t a : all_axes) tables.emplace_back(size_[a], stretches_[a], all);

    parallel_ranges(rows_.size(), 8, 20 * static_cast<double>(boxes_.size()), [&](Range part) {
      for (std::size_t n = part.begin; n < part.end(); ++n) {
        const std::size_t i = rows_[n];
        if (slanted_[i]) continue;
        const Matrix x = tables[0].means_with(atoms[i][0]), y = tables[1].means_with(atoms[i][1]);
        Matrix z = tables[2].means_with(atoms[i][2]);
        scale_columns(z, weights);
        for (std::size_t j = 0; j < boxes_.size(); ++j) {
          if (slanted_[j] || !owns(i, j)) continue;
          add(i, j, triple_sum(x[atoms[j][0]], y[atoms[j][1]], z[atoms[j][2]], all.size()));
        }
      }
    });
  }

  /// Gives each patch its atoms: itself, or the points from which cubics interpolate it.
  void lay_lattice() {
    spacing_ = std::min({size_[0], size_[1], size_[2]}) / 2;
    Box all{{infinity, infinity, infinity}, {-infinity, -infinity, -infinity}};
    for (std::size_t i = 0; i < boxes_.size(); ++i) {
      if (slanted_[i]) all.include(boxes_[i]);
    }
    const double widest = std::max(all.extent(0), all.extent(1));
    if (widest > 500 * spacing_) {
      throw std::invalid_argument("turned or round metal " + show(widest, 2) +
                                  " m wide needs a block over 1/250 of that thick, got " +
                                  show(2 * spacing_, 2) + " m");
    }
    double steps[2];
    for (std::size_t a = 0; a < 2; ++a) {
      steps[a] = std::max(std::ceil(all.extent(a) / spacing_), 3.0);
      mirrors_[a] = {all.low[a]<2 * spacing_, all.high[a]> size_[a] - 2 * spacing_};
    }
    mirrors_[2] = {true, true};

    std::map<Atom, std::size_t> known;
    for (std::size_t i = 0; i < boxes_.size(); ++i) {
      std::map<std::size_t, double> weights;
      const auto add_atom = [&](const Box& box, double weight) {
        const auto [found, is_new] = known.try_emplace(atom_of(box), atoms_.size());
        if (is_new) atoms_.push_back(found->first);
        weights[found->second] += weight;
      };
      if (!slanted_[i]) add_atom(boxes_[i], 1);
      for (const auto& [node, weight] : lattice_weights(i, all, steps)) {
        Box box = boxes_[i];
        for (std::size_t a = 0; a < 2; ++a) {
          box.low[a] = box.high[a] = all.low[a] + node[a] / steps[a] * all.extent(a);
        }
        add_atom(box, weight);
      }
      mixes_.emplace_back(weights.begin(), weights.end());
    }
  }

  std::map<std::array<double, 2>, double> lattice_weights(std::size_t i, const Box& all,
                                                          const double (&steps)[2]) const {
    std::map<std::array<double, 2>, double> weights;
    for (std::size_t p = patch(i).pieces.begin; p < patch(i).pieces.end() && slanted_[i]; ++p) {
      const Piece& piece = mesh_.pieces[p];
      const auto rule = [&](std::size_t side) -> const Rule& {
        const double spans = length(piece.corners[side + 1] - piece.corners[side]) / spacing_;
        return unit_rule(std::min<std::size_t>(static_cast<std::size_t>(spans) + 2, 16));
      };
      piece.for_each_point(rule(0), rule(1), [&](Vec3 point, double weight) {
        double first[2], cubics[2][4];
        for (std::size_t a = 0; a < 2; ++a) {
          const double at =
              std::clamp((from_corner(point)[a] - all.low[a]) / all.extent(a), 0.0, 1.0) * steps[a];
          first[a] = std::clamp(std::floor(at) - 1, 0.0, steps[a] - 3);
          const double s = at - first[a];
          cubics[a][0] = -(s - 1) * (s - 2) * (s - 3) / 6, cubics[a][1] = s * (s - 2) * (s - 3) / 2;
          cubics[a][2] = -s * (s - 1) * (s - 3) / 2, cubics[a][3] = s * (s - 1) * (s - 2) / 6;
        }
        for (int u = 0; u < 4; ++u) {
          for (int v = 0; v < 4; ++v) {
            weights[{first[0] + u, first[1] + v}] +=
                weight * piece.measure / patch(i).measure * cubics[0][u] * cubics[1][v];
          }
        }
      });
    }
    return weights;
  }

  /// The box's heat kernel less that of the near images, which lasts longer.
  void add_smooth_rest() {
    constexpr int longer = 5;
    const Vector all = times(longer, spacing_ / 5);
    Vector weights[2];
    std::vector<HeatKernelTable> tables[2];
    for (std::size_t n = 0; n < all.size(); ++n) {
      weights[0].push_back(n < longer ? 0 : time_step * all[n]);
      weights[1].push_back(-time_step * all[n] * (n == 0 ? time_tail : 1));
    }
    for (std::size_t a : all_axes) {
      tables[0].emplace_back(size_[a], stretches_[a], all);
      tables[1].emplace_back(size_[a], stretches_[a], all, mirrors_[a]);
    }
    parallel_ranges(rows_.size(), 1, 200 * static_cast<double>(atoms_.size()), [&](Range task) {
      const std::size_t i = rows_[task.begin];
      Vector potentials(atoms_.size());
      for (std::size_t kind = 0; kind < 2; ++kind) {
        add_potentials(mixes_[i], tables[kind], weights[kind], potentials);
      }
      for (std::size_t j = 0; j < boxes_.size(); ++j) {
        if (!owns(i, j) || !(slanted_[i] || slanted_[j])) continue;
        double sum = 0;
        for (const auto& [atom, weight] : mixes_[j]) sum += weight * potentials[atom];
        add(i, j, sum);
      }
    });
  }

  using Mix = std::vector<std::pair<std::size_t, double>>;  // of atoms with one stretch along z

  void add_potentials(const Mix& source, const std::vector<HeatKernelTable>& tables,
                      const Vector& weights, Vector& potentials) const {
    std::map<std::size_t, Matrix> along_x, by_y;
    for (const auto& [index, weight] : source) {
      const auto [x, y, z] = atoms_[index];
      if (!along_x.count(x)) along_x[x] = tables[0].means_with(x);
      by_y.try_emplace(y, stretches_[0].size(), weights.size())
          .first->second.add(weight, along_x[x]);
    }
    Matrix z = tables[2].means_with(atoms_[source[0].first][2]);
    scale_columns(z, weights);
    for (const auto& [stretch, x] : by_y) {
      const Matrix y = tables[1].means_with(stretch);
      for (std::size_t n = 0; n < atoms_.size(); ++n) {
        potentials[n] +=
            triple_sum(x[atoms_[n][0]], y[atoms_[n][1]], z[atoms_[n][2]], weights.size());
      }
    }
  }

  /// Each with how many coincide there.
  std::vector<std::pair<Piece, double>> images_of(std::size_t i, const Piece& piece) const {
    const Box& box = region_.block.box;
    const Frame& frame = region_.block.frame;
    std::vector<std::pair<Piece, double>> images{{piece, 1}};
    for (std::size_t a : all_axes) {
      const auto before = images;
      for (std::size_t end = 0; end < 2; ++end) {
        const bool on_face = boxes_[i].extent(a) == 0 && boxes_[i].low[a] == (end ? size_[a] : 0);
        for (std::size_t n = 0; n < before.size() && mirrors_[a][end]; ++n) {
          if (on_face) {
            images[n].second += before[n].second;
            continue;
          }
          Vec3 c[4];
          for (std::size_t k = 0; k < 4; ++k) {
            c[k] = frame.own(before[n].first.corners[k]);
            c[k][a] = 2 * (end ? box.high[a] : box.low[a]) - c[k][a];
            c[k] = frame.outer(c[k]);
          }
          images.emplace_back(piece.corner_count == 4 ? Piece::rectangle(c[0], c[1], c[2], c[3])
                                                      : Piece::triangle(c[0], c[1], c[2]),
                              before[n].second);
        }
      }
    }
    return images;
  }

  void add_near_images() {
    const auto rank = [&](std::size_t i) {
      return std::pair(first_piece(i).is_wire() ? 0 : patch(i).bounds.diagonal(), i);
    };
    parallel_ranges(boxes_.size(), 1, 300 * static_cast<double>(rows_.size()), [&](Range task) {
      const std::size_t i = task.begin;
      std::vector<const Piece*> outer;
      std::vector<std::size_t> owners;
      for (std::size_t j = 0; j < boxes_.size(); ++j) {
        if (rank(j) > rank(i) || !(slanted_[i] || slanted_[j]) || !(is_row(i) || is_row(j)))
          continue;
        for (std::size_t p = patch(j).pieces.begin; p < patch(j).pieces.end(); ++p) {
          outer.push_back(&mesh_.pieces[p]);
          owners.push_back(j);
        }
      }
      for (std::size_t p = patch(i).pieces.begin; p < patch(i).pieces.end() && !outer.empty();
           ++p) {
        for (const auto& [image, count] : images_of(i, mesh_.pieces[p])) {
          const std::vector<PairMeans> means = pair_means(outer.data(), outer.size(), image);
          for (std::size_t n = 0; n < outer.size(); ++n) {
            const double shares =
                image.measure / patch(i).measure * outer[n]->measure / patch(owners[n]).measure;
            add(i, owners[n], count * shares * means[n][0][0] / (4 * pi));
          }
        }
      }
    });
  }

  /// The bound charge crowds to an open edge as the free one does, and a face doubles its energy.
  /// At a block's own edge it meets its image, and does not crowd.
  double edge_relief(std::size_t i) const {
    double factor = 1;
    for (std::size_t a : all_axes) {
      if (boxes_[i].low[a] == 0 || boxes_[i].high[a] == size_[a]) {
        factor *= boxes_[i].extent(a) == 0 ? 2 : 0;
      }
    }
    const Piece& first = first_piece(i);
    return factor * first.edge_relief * std::pow(first.measure / patch(i).measure, 2) / (4 * pi);
  }

  const Mesh& mesh_;
  const DielectricRegion& region_;
  const Vec3 size_;
  const std::vector<std::size_t>& rows_;
  std::vector<std::size_t> row_of_;
  Matrix result_;

  std::vector<Box> boxes_;  // each patch's bounds, from the block's corner
  std::vector<bool> slanted_;
  std::array<std::vector<HeatKernelTable::Stretch>, 3> stretches_;
  std::array<std::map<HeatKernelTable::Stretch, std::size_t>, 3> known_;

  double spacing_ = 0;
  std::array<HeatKernelTable::Ends, 3> mirrors_{};
  std::vector<Atom> atoms_;
  std::vector<Mix> mixes_;
};

}  // namespace

Matrix neumann_potentials(const Mesh& mesh, const DielectricRegion& region,
                          const std::vector<std::size_t>& rows) {
  return NeumannGreen(mesh, region, rows).run();
}

}  // namespace pifa_fast::detail::fullwave
