// Each pair of pieces is integrated once. Round a loop of current the charges must cancel to
// rounding, so the two orders of a pair may not differ even by the integrals' error.
#include "fullwave/statics.hpp"

#include <tuple>

#include "integrals/pair_means.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// A piece is outer to all that come after it: the new before the old, wires, and then the small.
std::vector<std::size_t> outer_first(const Mesh& mesh, std::size_t first_piece) {
  std::vector<std::tuple<bool, bool, float, float, std::size_t>> keys;
  for (std::size_t i = 0; i < mesh.pieces.size(); ++i) {
    const Piece& piece = mesh.pieces[i];
    keys.emplace_back(i < first_piece, !piece.is_wire(),
                      static_cast<float>(piece.bounds.diagonal()),
                      static_cast<float>(piece.bounds.extent(0)), i);
  }
  std::sort(keys.begin(), keys.end());
  std::vector<std::size_t> order;
  for (const auto& key : keys) order.push_back(std::get<4>(key));
  return order;
}

/// Adds to `sums[2b]` and `sums[2b + 1]` what each outer function has with a unit mean and a unit
/// slope along the inner piece's axis b.
void add_pair(const std::vector<Share>& shares, const Piece& outer, const Piece& inner,
              const PairMeans& means, double weight, std::size_t first_function,
              double* const* sums) {
  for (const Share& share : shares) {
    if (share.mean == 0 && share.slope == 0) continue;
    const auto &plain = means[0], &sloped = means[share.axis + 1];
    for (std::size_t b = 0; b < 2; ++b) {
      const double along = weight * dot(outer.axes[share.axis], inner.axes[b]);
      if (along == 0) continue;
      const std::size_t f = share.function - first_function;
      sums[2 * b][f] += along * (share.mean * plain[0] + share.slope * sloped[0]);
      sums[2 * b + 1][f] += along * (share.mean * plain[b + 1] + share.slope * sloped[b + 1]);
    }
  }
}

/// Adds its transpose to the square that starts at this row.
void symmetrize(Matrix& matrix, std::size_t first_row) {
  const std::size_t size = matrix.columns();
  parallel_ranges(size, 32, static_cast<double>(size), [&](Range rows) {
    for (std::size_t j = 0; j < rows.end(); ++j) {
      for (std::size_t i = std::max(j, rows.begin); i < rows.end(); ++i) {
        matrix[first_row + j][i] = matrix[first_row + i][j] += matrix[first_row + j][i];
      }
    }
  });
}

}  // namespace

Statics::Statics(const Mesh& mesh, std::size_t first_function, std::size_t first_piece)
    : functions{first_function, mesh.functions - first_function},
      pieces{first_piece, mesh.pieces.size() - first_piece},
      inductance(mesh.functions, functions.size),  // transposed, until the end
      potential(pieces.size, mesh.pieces.size()) {
  const std::vector<std::size_t> order = outer_first(mesh, first_piece);
  std::vector<Piece> images;
  for (std::size_t i = 0; i < pieces.size && mesh.on_infinite_ground; ++i) {
    images.push_back(mesh.pieces[order[i]].mirrored());
  }

  const auto couple = [&](std::size_t rank, double* const* sums) {
    const std::size_t j = order[rank], count = std::min(rank + 1, pieces.size);
    const Piece& inner = mesh.pieces[j];
    for (const double sign : {1, -1}) {
      if (sign < 0 && images.empty()) break;
      std::vector<const Piece*> outer;
      for (std::size_t n = 0; n < count; ++n)
        outer.push_back(sign > 0 ? &mesh.pieces[order[n]] : &images[n]);
      const std::vector<PairMeans> means = pair_means(outer, inner);
      for (std::size_t n = 0; n < count; ++n) {
        const std::size_t i = order[n];
        add_pair(mesh.pieces[i].shares, *outer[n], inner, means[n], i == j ? sign / 2 : sign,
                 first_function, sums);
        potential[i - first_piece][j] += sign * means[n][0][0];
        if (j >= first_piece) potential[j - first_piece][i] = potential[i - first_piece][j];
      }
    }
    if (j >= first_piece) potential[j - first_piece][j] -= inner.edge_relief;
  };

  // Pieces share functions, so the threads' sums go into the matrix afterwards.
  Stage stage("integrating", order.size() * order.size());
  for_each_piece({0, order.size()}, 64, [&](Range ranks) {
    Matrix sums(4 * ranks.size, functions.size);
    const auto cost = 150 * static_cast<double>(std::min(ranks.end(), pieces.size));
    parallel_ranges(ranks.size, 1, cost, [&](Range task) {
      const std::size_t row = 4 * task.begin;
      double* const own[] = {sums[row], sums[row + 1], sums[row + 2], sums[row + 3]};
      couple(ranks.begin + task.begin, own);
    });
    parallel_ranges(functions.size, 512, 200, [&](Range columns) {
      for (std::size_t n = 0; n < ranks.size; ++n) {
        for (const Share& share : mesh.pieces[order[ranks.begin + n]].shares) {
          const double *by_mean = sums[4 * n + 2 * share.axis],
                       *by_slope = sums[4 * n + 2 * share.axis + 1];
          const double mean = share.mean, slope = share.slope;
          if (mean == 0 && slope == 0) continue;
          double* row = inductance[share.function];
          for (std::size_t f = columns.begin; f < columns.end(); ++f) {
            row[f] += mean * by_mean[f] + slope * by_slope[f];
          }
        }
      }
    });
    stage.advance(ranks.size * (ranks.begin + ranks.end()));
  });

  symmetrize(inductance, first_function);
  if (first_function > 0) inductance = inductance.transposed();
  for (const Entry& entry : mesh.inductance) {
    if (entry.row >= first_function)
      inductance[entry.row - first_function][entry.column] += entry.value;
  }
}

}  // namespace pifa_fast::detail::fullwave
