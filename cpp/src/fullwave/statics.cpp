// Each pair of pieces is integrated once. Round a loop of current the charges must cancel to
// rounding, so the two orders of a pair may not differ even by the integrals' error.
#include "fullwave/statics.hpp"

#include <functional>

#include "integrals/pair_means.hpp"
#include "math/products.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// Adds to `sums[4f + 2b]` and the next what each outer function f has with a unit mean and a unit
/// slope along the inner piece's axis b.
void add_pair(const std::vector<LocalFunction>& locals, const Piece& outer, const Piece& inner,
              const PairMeans& means, double weight, std::size_t first_function, double* sums) {
  double by[2][2][4];  // [outer axis][its mean or slope]
  for (std::size_t a = 0; a < 2; ++a) {
    for (std::size_t b = 0; b < 2; ++b) {
      const double along = weight * dot(outer.axes[a], inner.axes[b]);
      by[a][0][2 * b] = along * means[0][0], by[a][0][2 * b + 1] = along * means[0][b + 1];
      by[a][1][2 * b] = along * means[a + 1][0], by[a][1][2 * b + 1] = along * means[a + 1][b + 1];
    }
  }
  for (const LocalFunction& local : locals) {
    if (!local.has_current()) continue;
    const double mean = local.mean, slope = local.slope;
    const auto& [by_mean, by_slope] = by[local.axis];
    double* own = sums + 4 * (local.function - first_function);
    for (std::size_t n = 0; n < 4; ++n) own[n] += mean * by_mean[n] + slope * by_slope[n];
  }
}

}  // namespace

Statics integrate_statics(const Mesh& mesh, std::size_t first_function, std::size_t first_piece) {
  const Range functions{first_function, mesh.functions - first_function};
  const Range pieces{first_piece, mesh.pieces.size() - first_piece};
  Matrix inductance(functions.size, functions.end()), potential(pieces.size, pieces.end());
  const std::vector<std::size_t> order = outer_first(mesh.pieces, first_piece);
  std::vector<Piece> images;
  images.reserve(mesh.on_infinite_ground ? pieces.size : 0);
  std::vector<const Piece*> outer[2];
  for (std::size_t n = 0; n < pieces.size; ++n) {
    outer[0].push_back(&mesh.pieces[order[n]]);
    if (mesh.on_infinite_ground) outer[1].push_back(&images.emplace_back(outer[0][n]->mirrored()));
  }
  const auto has_current = [&](std::size_t piece) {
    const std::vector<LocalFunction>& locals = mesh.pieces[piece].locals;
    return std::any_of(locals.begin(), locals.end(), std::mem_fn(&LocalFunction::has_current));
  };

  // Both matrices get one order of each pair, and half of the diagonal.
  const auto couple = [&](std::size_t rank, double* sums) {
    const std::size_t j = order[rank], count = std::min(rank + 1, pieces.size);
    const Piece& inner = mesh.pieces[j];
    const bool currents = has_current(j);
    std::fill_n(sums, currents ? 4 * functions.size : 0, 0.0);
    for (const bool image : {false, true}) {
      if (outer[image].empty()) break;
      const std::vector<PairMeans> means = pair_means(outer[image].data(), count, inner);
      for (std::size_t n = 0; n < count; ++n) {
        const std::size_t i = order[n];
        const double weight = (image ? -1 : 1) * (i == j ? 0.5 : 1);
        if (currents)
          add_pair(outer[0][n]->locals, *outer[image][n], inner, means[n], weight, first_function,
                   sums);
        (j >= first_piece ? potential[j - first_piece][i] : potential[i - first_piece][j]) +=
            weight * means[n][0][0];
      }
    }
    if (j >= first_piece) potential[j - first_piece][j] -= inner.edge_relief / 2;
  };

  // Pieces share functions, so the threads' sums go into the matrix afterwards.
  constexpr std::size_t together = 64;
  Matrix sums = Matrix::unwritten(together, 4 * functions.size);
  Stage stage("integrating", order.size() * order.size());
  for_each_piece({0, order.size()}, together, [&](Range ranks) {
    const auto cost = 150 * static_cast<double>(std::min(ranks.end(), pieces.size));
    parallel_ranges(ranks.size, 1, cost,
                    [&](Range task) { couple(ranks.begin + task.begin, sums[task.begin]); });
    parallel_ranges(functions.size, 112, 500, [&](Range columns) {
      for (std::size_t n = 0; n < ranks.size; ++n) {
        for (const LocalFunction& local : mesh.pieces[order[ranks.begin + n]].locals) {
          if (!local.has_current()) continue;
          const double *own = sums[n] + 2 * local.axis, mean = local.mean, slope = local.slope;
          const bool is_row = functions.holds(local.function);
          double* to = is_row ? inductance[local.function - first_function] + first_function
                              : inductance[0] + local.function;
          const std::size_t step = is_row ? 1 : inductance.stride();
          for (std::size_t f = columns.begin; f < columns.end(); ++f) {
            to[f * step] += mean * own[4 * f] + slope * own[4 * f + 1];
          }
        }
      }
    });
    stage.advance(ranks.size * (ranks.begin + ranks.end()));
  });

  add_transpose<double>(MatrixBlock(inductance).columns_in(functions));
  add_transpose<double>(MatrixBlock(potential).columns_in(pieces));
  for (const Entry& entry : mesh.inductance) {
    if (entry.row >= first_function)
      inductance[entry.row - first_function][entry.column] += entry.value;
  }
  return {SymmetricRows(inductance), SymmetricRows(potential)};
}

}  // namespace pifa_fast::detail::fullwave
