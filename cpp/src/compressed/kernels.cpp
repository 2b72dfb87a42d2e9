#include "compressed/kernels.hpp"

#include "compressed/green.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::compressed {

// A wave term is k²·L − P with the real or the imaginary part of G − 1/R at one wavenumber.
Kernels::Kernels(const Compression& compression, const Vector& wavenumbers)
    : compression_(compression),
      wave_terms_(2 * wavenumbers.size()),
      waves_(compression.fronts.size()) {
  const Sources& sources = compression.sources;
  Stage stage("filling", sources.tree.work());
  sources.tree.upward([&](std::size_t node) {
    const auto [rows, columns] = compression.skeletons.sides_of(sources, node);
    const ColumnSupports others(sources, columns);
    waves_[node].resize(sources.fields.size());
    for (std::size_t n = 0; n < wavenumbers.size(); ++n) {
      const double k = wavenumbers[n];
      const GreenBlocks blocks = wave_blocks(sources, rows, others, k);
      for (std::size_t f = 0; f < blocks.size(); ++f) {
        if (!sources.fields[f].has_waves()) continue;
        const double factor = sources.fields[f].kind == Field::Kind::current ? k * k : -1;
        const std::size_t width = columns[f].size(), size = rows[f].size() * width;
        waves_[node][f].resize(wave_terms_ * size);
        float* to = waves_[node][f].data() + 2 * n * size;
        for (const GreenPart part : {real_part, imaginary_part}) {
          for (std::size_t i = 0; i < rows[f].size(); ++i, to += width) {
            const double* from = blocks[f][part][i];
            for (std::size_t j = 0; j < width; ++j) to[j] = static_cast<float>(factor * from[j]);
          }
        }
      }
    }
    stage.advance(sources.tree[node].members.size);
  });
}

Matrix Kernels::block(std::size_t node, std::size_t f, const ComplexVector& weights) const {
  const Matrix& statics = compression_.skeletons.nodes[node].statics[f];
  const std::vector<float>& waves = waves_[node][f];
  const TermOrder& order = compression_.order;
  const Complex weight = weights[order.static_term_of(compression_.sources.fields[f])];
  const std::size_t width = statics.columns();
  Matrix sum = Matrix::unwritten(statics.rows(), 2 * width);
  for (std::size_t i = 0; i < sum.rows(); ++i) {
    for (std::size_t j = 0; j < width; ++j) complex_row(sum, i)[j] = weight * statics[i][j];
    if (waves.empty()) continue;
    dispatch([&](auto path) {
      add_weighted_floats(path,
                          {&waves[i * width], sum.rows() * width, wave_terms_, width,
                           reinterpret_cast<const double*>(&weights[order.first_wave()]), sum[i]});
    });
  }
  return sum;
}

void Kernels::couple_sides(std::size_t node, LeftFactor block, ConstBlock strengths,
                           MatrixBlock out) const {
  if (compression_.sources.tree.is_leaf(node)) return detail::add_product(out, 1, block, strengths);
  const Range first{0, block.values.rows}, second{first.size, out.rows - first.size};
  detail::add_product(out.rows_in(first), 1, block, strengths.rows_in(second));
  block.is_transposed = true;
  detail::add_product(out.rows_in(second), 1, block, strengths.rows_in(first));
}

// The strengths are gathered on ever larger skeletons, and the potentials spread back from them.
Matrix Kernels::potentials(std::size_t f, ConstBlock values, std::size_t width,
                           const Couple& couple) const {
  const ClusterTree& tree = compression_.sources.tree;
  const Field& field = compression_.sources.fields[f];
  const auto interpolation = [&](std::size_t node) -> const Interpolation& {
    return compression_.skeletons.nodes[node].interpolations[f];
  };
  const auto rows_in_parent = [&](std::size_t node) {
    const std::size_t first = tree[tree[node].parent].halves[0];
    return Range{node == first ? 0 : interpolation(first).kept(), interpolation(node).kept()};
  };
  const Matrix strengths = field.by_source * values;
  Matrix found = Matrix::unwritten(strengths.rows(), width);
  std::vector<Matrix> inputs(tree.node_count()), outputs(tree.node_count());
  const auto inputs_of = [&](std::size_t node) {
    return tree.is_leaf(node) ? ConstBlock(strengths).rows_in(field.sources_on(tree[node].members))
                              : ConstBlock(inputs[node]);
  };
  tree.upward([&](std::size_t node) {
    if (tree.is_leaf(node)) return;
    inputs[node] = Matrix::unwritten(interpolation(node).order.size(), values.columns);
    for (const std::size_t half : tree[node].halves)
      interpolation(half).gather(inputs_of(half),
                                 MatrixBlock(inputs[node]).rows_in(rows_in_parent(half)));
  });
  const auto descend = [&](std::size_t node, ConstBlock from_outside) {
    if (!tree.is_leaf(node))
      outputs[node] = Matrix::unwritten(interpolation(node).order.size(), width);
    const MatrixBlock out = tree.is_leaf(node)
                                ? MatrixBlock(found).rows_in(field.sources_on(tree[node].members))
                                : MatrixBlock(outputs[node]);
    interpolation(node).spread(from_outside, out);
    if (out.rows > 0) couple(node, inputs_of(node), out);
    inputs[node] = {};
  };
  descend(ClusterTree::root, Matrix(0, width));
  tree.downward([&](std::size_t node) {
    if (tree.is_leaf(node)) return;
    for (const std::size_t half : tree[node].halves)
      descend(half, ConstBlock(outputs[node]).rows_in(rows_in_parent(half)));
    outputs[node] = {};
  });
  return found;
}

void Kernels::add_product(const ComplexVector& weights, ConstBlock columns, MatrixBlock out) const {
  for (std::size_t f = 0; f < compression_.sources.fields.size(); ++f) {
    const Matrix found = potentials(
        f, columns, columns.columns, [&](std::size_t node, ConstBlock strengths, MatrixBlock to) {
          couple_sides(node, as_complex(plain(block(node, f, weights))), strengths, to);
        });
    compression_.sources.fields[f].by_function.add_product(found, out);
  }
}

void Kernels::add_term_products(ConstBlock values, MatrixBlock out) const {
  const std::size_t count = values.columns;
  const TermOrder& order = compression_.order;
  for (std::size_t f = 0; f < compression_.sources.fields.size(); ++f) {
    const Field& field = compression_.sources.fields[f];
    const std::size_t waves = field.has_waves() ? wave_terms_ : 0;
    const auto couple = [&](std::size_t node, ConstBlock strengths, MatrixBlock to) {
      const Matrix& statics = compression_.skeletons.nodes[node].statics[f];
      couple_sides(node, plain(statics), strengths, to.columns_in({0, count}));
      const std::size_t width = statics.columns();
      parallel_ranges(
          waves, 1, 0.1 * static_cast<double>(statics.rows() * width * count), [&](Range term) {
            Matrix wave = Matrix::unwritten(statics.rows(), width);
            const float* from = waves_[node][f].data() + term.begin * wave.rows() * width;
            dispatch([&](auto path) {
              for (std::size_t i = 0; i < wave.rows(); ++i)
                widen_floats(path, from + i * width, width, wave[i]);
            });
            couple_sides(node, plain(wave), strengths, to.columns_in({term.end() * count, count}));
          });
    };
    const Matrix found = potentials(f, values, (1 + waves) * count, couple);
    field.by_function.add_product(ConstBlock(found).columns_in({0, count}),
                                  out.columns_in({order.static_term_of(field) * count, count}));
    field.by_function.add_product(ConstBlock(found).columns_in({count, waves * count}),
                                  out.columns_in({order.first_wave() * count, waves * count}));
  }
}

}  // namespace pifa_fast::detail::compressed
