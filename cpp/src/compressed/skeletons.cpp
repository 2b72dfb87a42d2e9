#include "compressed/skeletons.hpp"

#include "compressed/cavities.hpp"
#include "compressed/green.hpp"
#include "compressed/targets.hpp"
#include "math/pivoted_columns.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::compressed {
namespace {

/// The targets share out the mesh's wavenumbers, so that the skeleton holds for all of them. No two
/// have the same: a large node's skeleton would fit a few wavenumbers, and miss those between.
double trial_wavenumber(std::size_t support, double top) {
  constexpr double golden = 0.6180339887498949;
  return top * std::sqrt(std::fmod(golden * static_cast<double>(support + 1), 1.0));
}

Selection inputs_of(const Sources& sources, const Skeletons& skeletons, std::size_t node) {
  auto [inputs, more] = skeletons.sides_of(sources, node);
  for (std::size_t f = 0; f < inputs.size() && !sources.tree.is_leaf(node); ++f)
    inputs[f].insert(inputs[f].end(), more[f].begin(), more[f].end());
  return inputs;
}

/// The Gram matrix of the inputs' potentials at the targets. Of a field of charges, those of the
/// total charge would dwarf the rest. So each row loses its mean, and one more row holds the total.
Matrix gram_at_targets(std::array<Matrix, green_parts> parts, const Vector& row_weights,
                       const Vector& column_weights, bool of_charges) {
  const std::size_t count = column_weights.size();
  Vector squares;
  for (const double weight : column_weights) squares.push_back(weight * weight);
  const double all_squares = std::accumulate(squares.begin(), squares.end(), 0.0);
  const auto weigh = [&](const double* row, double weight, double* to) {
    const double mean = of_charges && count > 0 ? dot(row, squares.data(), count) / all_squares : 0;
    for (std::size_t j = 0; j < count; ++j) to[j] = (row[j] - mean) * weight * column_weights[j];
  };
  auto& [rows, real, imaginary] = parts;
  std::size_t waves = 0;
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    if (real.rows() > 0) add_multiple(rows[i], 1, real[i], count);
    weigh(rows[i], row_weights[i], rows[i]);
    // Im G is smooth everywhere, so one row stands for three.
    if (imaginary.rows() > 0 && i % 3 == 0)
      weigh(imaginary[i], 3 * row_weights[i], imaginary[waves++]);
  }
  Matrix gram = gram_of(rows);
  const ConstBlock some = ConstBlock(imaginary).rows_in({0, waves});
  add_upper_product(gram, 1, transposed(some), some);
  if (!of_charges || rows.rows() == 0 || count == 0) return gram;
  double trace = 0;
  for (std::size_t j = 0; j < count; ++j) trace += gram[j][j];
  const double total_weight = std::max(trace, 1.0) / all_squares;
  for (std::size_t j = 0; j < count; ++j)
    add_multiple(gram[j], total_weight * column_weights[j], column_weights.data(), count);
  return gram;
}

/// Makes the shares of each other input add up to 1, to rounding.
void conserve_charge(Matrix& shares) {
  if (shares.rows() == 0) return;
  Vector missing(shares.columns(), 1);
  for (std::size_t i = 0; i < shares.rows(); ++i)
    add_multiple(missing.data(), -1, shares[i], missing.size());
  add_multiple(shares[0], 1, missing.data(), missing.size());
}

}  // namespace

void Interpolation::gather(ConstBlock inputs, MatrixBlock out) const {
  Matrix others = Matrix::unwritten(shares.columns(), inputs.columns);
  for (std::size_t n = 0; n < order.size(); ++n)
    std::copy_n(inputs[order[n]], inputs.columns, n < kept() ? out[n] : others[n - kept()]);
  add_product(out, 1, plain(shares), others);
}

void Interpolation::spread(ConstBlock potentials, MatrixBlock out) const {
  const Matrix others = product_of(transposed(shares), potentials);
  for (std::size_t n = 0; n < order.size(); ++n)
    std::copy_n(n < kept() ? potentials[n] : others[n - kept()], out.columns, out[order[n]]);
}

WeightedChoice::WeightedChoice(Matrix gram, const Vector& weights, double tolerance) {
  const PivotedColumns chosen(std::move(gram), tolerance);
  const std::size_t kept = chosen.rank();
  interpolation = {chosen.order, chosen.interpolation()};
  reach = copy_of(ConstBlock(chosen.factor).columns_in({0, kept}));
  Vector inverses;
  for (const std::size_t input : chosen.order) inverses.push_back(1 / weights[input]);
  for (std::size_t i = 0; i < kept; ++i) {
    double* shares = interpolation.shares[i];
    const std::size_t others = interpolation.shares.columns();
    const double weight = weights[chosen.order[i]];
    kept_weights.push_back(weight * std::sqrt(1 + dot(shares, shares, others)));
    for (std::size_t j = 0; j < others; ++j) shares[j] *= weight * inverses[kept + j];
    for (std::size_t j = i; j < kept; ++j) reach[i][j] *= inverses[j];
  }
}

std::array<Selection, 2> Skeletons::sides_of(const Sources& sources, std::size_t node) const {
  if (sources.tree.is_leaf(node)) return {sources.all_in(node), sources.all_in(node)};
  const auto [first, second] = sources.tree[node].halves;
  return {nodes[first].kept, nodes[second].kept};
}

Skeletons::Skeletons(const Sources& sources, double tolerance) : nodes(sources.tree.node_count()) {
  const ClusterTree& tree = sources.tree;
  const std::size_t fields = sources.fields.size();
  Stage stage("compressing", tree.work());
  const StaticGreen green(sources);
  const double top = wavenumber(sources.mesh.fineness.frequency);
  std::vector<std::vector<char>> is_active;
  for (const Field& field : sources.fields) {
    Vector& own = natural_strengths.emplace_back();
    for (const Source& source : field.sources) own.push_back(green.natural_strength(field, source));
    is_active.emplace_back(own.size(), true);
  }
  std::vector<Vector> weights = natural_strengths;
  const Vector factors = cavity_factors(sources);
  for (std::size_t f = 0; f < fields; ++f) {
    for (std::size_t i = 0; i < weights[f].size(); ++i)
      weights[f][i] *= factors[sources.fields[f].sources[i].support];
  }

  for (const std::vector<std::size_t>& level : tree.levels()) {
    Selection in_play(fields);
    for (std::size_t f = 0; f < fields; ++f) {
      for (std::size_t i = 0; i < is_active[f].size(); ++i) {
        if (is_active[f][i]) in_play[f].push_back(i);
      }
    }
    const ActiveSources active(sources, std::move(in_play));
    const std::vector<Vector> before = weights;
    tree.for_each_in(level, [&](std::size_t index) {
      Node& node = nodes[index];
      const auto [rows, columns] = sides_of(sources, index);
      for (auto& parts : green.blocks(rows, columns))
        node.statics.push_back(std::move(parts[static_part]));
      const Selection inputs = inputs_of(sources, *this, index);
      const Targets targets = active.targets_for(index);
      GreenBlocks seen = green.blocks(targets.sources, inputs, [&](std::size_t support) {
        return trial_wavenumber(support, top);
      });
      node.kept.resize(fields), node.interpolations.resize(fields), node.reaches.resize(fields);
      for (std::size_t f = 0; f < fields; ++f) {
        Vector by_row, by_column;
        for (std::size_t i = 0; i < targets.sources[f].size(); ++i)
          by_row.push_back(before[f][targets.sources[f][i]] * std::sqrt(targets.counts[f][i]));
        for (const std::size_t i : inputs[f]) by_column.push_back(before[f][i]);
        const bool of_charges = sources.fields[f].kind != Field::Kind::current;
        WeightedChoice choice(gram_at_targets(std::move(seen[f]), by_row, by_column, of_charges),
                              by_column, tolerance);
        if (of_charges) conserve_charge(choice.interpolation.shares);
        for (const std::size_t i : inputs[f]) is_active[f][i] = false;
        for (std::size_t n = 0; n < choice.kept_weights.size(); ++n) {
          const std::size_t i = inputs[f][choice.interpolation.order[n]];
          node.kept[f].push_back(i);
          weights[f][i] = choice.kept_weights[n], is_active[f][i] = true;
        }
        node.interpolations[f] = std::move(choice.interpolation);
        node.reaches[f] = std::move(choice.reach);
      }
      stage.advance(tree[index].members.size);
    });
  }
}

}  // namespace pifa_fast::detail::compressed
