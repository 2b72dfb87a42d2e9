#include "compressed/front_factors.hpp"

#include "runtime/stage.hpp"

namespace pifa_fast::detail::compressed {
namespace {

Range doubles_of(Range complexes) { return {2 * complexes.begin, 2 * complexes.size}; }

void add_at(const std::vector<std::size_t>& rows, const std::vector<std::size_t>& columns,
            double factor, const Matrix& values, Matrix& to) {
  parallel_ranges(rows.size(), 64, static_cast<double>(columns.size()), [&](Range some) {
    for (std::size_t i = some.begin; i < some.end(); ++i) {
      const Complex* from = complex_row(values, i);
      Complex* row = complex_row(to, rows[i]);
      for (std::size_t j = 0; j < columns.size(); ++j) row[columns[j]] += factor * from[j];
    }
  });
}

/// Σ SᵀKS over the fields, within a leaf or between two halves, and the local terms.
Matrix own_part(const Front& front, std::size_t node, const Kernels& kernels,
                const ComplexVector& weights) {
  Matrix matrix(front.variables.size(), 2 * front.variables.size());
  const bool is_leaf = front.sides[1].empty();
  for (std::size_t f = 0; f < front.sides[0].size(); ++f) {
    const Strengths &first = front.sides[0][f], &second = front.sides[is_leaf ? 0 : 1][f];
    if (first.places.empty() || second.places.empty()) continue;
    const Matrix potentials = transpose_of<Complex>(first.tested(kernels.block(node, f, weights)));
    add_at(second.places, first.places, is_leaf ? 0.5 : 1, second.tested(potentials), matrix);
  }
  for (const auto& [term, row, column, value] : front.entries)
    complex_row(matrix, row)[column] += value / 2 * weights[term];
  add_transpose<Complex>(matrix);
  return matrix;
}

}  // namespace

FrontFactors::FrontFactors(const Compression& compression, const Kernels& kernels,
                           const ComplexVector& weights)
    : compression_(compression), eliminated_(compression.fronts.size()) {
  const ClusterTree& tree = compression.sources.tree;
  const auto work_of = [](const Front& front) {
    return front.variables.size() * front.variables.size() * (front.variables.size() + 200);
  };
  std::size_t work = 0;
  for (const Front& front : compression.fronts) work += work_of(front);
  Stage stage("factorising", work);
  std::vector<Matrix> complements(tree.node_count());
  tree.upward([&](std::size_t node) {
    const Front& front = compression.fronts[node];
    Matrix matrix = own_part(front, node, kernels, weights);
    for (std::size_t side = 0; side < 2 && !tree.is_leaf(node); ++side) {
      const Matrix below = std::move(complements[tree[node].halves[side]]);
      add_at(front.from_halves[side], front.from_halves[side], 1, below, matrix);
    }
    complements[node] = eliminate(node, std::move(matrix));
    stage.advance(work_of(front));
  });
}

// Each redundant variable first loses its shares of the skeleton: in its row, then in its column.
Matrix FrontFactors::eliminate(std::size_t node, Matrix matrix) {
  const Front& front = compression_.fronts[node];
  const Range redundant{0, front.redundant()}, skeleton = front.skeleton(), kept = front.kept();
  if (redundant.size == 0) return matrix;
  const MatrixBlock all(matrix), top = all.rows_in(redundant);
  add_product(top, -1, transposed(front.shares), all.rows_in(skeleton));
  Matrix corner = transpose_of<Complex>(top.columns_in(doubles_of(redundant)));
  add_upper_product(corner, -1, transposed(front.shares),
                    transpose_of<Complex>(top.columns_in(doubles_of(skeleton))));
  Matrix border = copy_of(top.columns_in(doubles_of(kept)));
  Matrix complement = copy_of(all.rows_in(kept).columns_in(doubles_of(kept)));
  matrix = {};

  auto& [factors, coupling] =
      eliminated_[node].emplace(Eliminated{SymmetricFactors<Complex>(std::move(corner)), {}});
  if (kept.size == 0) return complement;
  factors.down(border);
  factors.scale(coupling = border);
  add_upper_product(complement, -1, as_complex(transposed(border)), coupling);
  mirror_upper<Complex>(complement);
  return complement;
}

void FrontFactors::solve(MatrixBlock columns) const {
  const ClusterTree& tree = compression_.sources.tree;
  const std::size_t width = columns.columns;
  std::vector<Matrix> own(tree.node_count()), kept(tree.node_count());
  tree.upward([&](std::size_t node) {
    const Front& front = compression_.fronts[node];
    Matrix values(front.variables.size(), width);
    for (const std::size_t place : front.completed)
      std::copy_n(columns[front.variables[place]], width, values[place]);
    for (std::size_t side = 0; side < 2 && !tree.is_leaf(node); ++side) {
      const Matrix below = std::move(kept[tree[node].halves[side]]);
      for (std::size_t n = 0; n < below.rows(); ++n)
        add_multiple(values[front.from_halves[side][n]], 1, below[n], width);
    }
    own[node] = values.rows_in({0, front.redundant()});
    kept[node] = values.rows_in(front.kept());
    if (!eliminated_[node]) return;
    const auto& [factors, coupling] = *eliminated_[node];
    add_product(own[node], -1, transposed(front.shares),
                ConstBlock(values).rows_in(front.skeleton()));
    factors.down(own[node]);
    add_product(kept[node], -1, as_complex(transposed(coupling)), own[node]);
    factors.scale(own[node]);
  });
  tree.downward([&](std::size_t node) {
    const Front& front = compression_.fronts[node];
    Matrix first = std::move(own[node]), rest = std::move(kept[node]);
    if (eliminated_[node]) {
      const auto& [factors, coupling] = *eliminated_[node];
      add_product(first, -1, as_complex(plain(coupling)), rest);
      factors.up(first);
      add_product(MatrixBlock(rest).rows_in({0, front.shares.rows()}), -1, plain(front.shares),
                  first);
    }
    const auto row_at = [&](std::size_t place) {
      return place < first.rows() ? first[place] : rest[place - first.rows()];
    };
    for (const std::size_t place : front.completed)
      std::copy_n(row_at(place), width, columns[front.variables[place]]);
    for (std::size_t side = 0; side < 2 && !tree.is_leaf(node); ++side) {
      const std::vector<std::size_t>& places = front.from_halves[side];
      Matrix& below = kept[tree[node].halves[side]] = Matrix::unwritten(places.size(), width);
      for (std::size_t n = 0; n < places.size(); ++n)
        std::copy_n(row_at(places[n]), width, below[n]);
    }
  });
}

}  // namespace pifa_fast::detail::compressed
