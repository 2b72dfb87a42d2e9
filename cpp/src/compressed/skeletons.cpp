#include "compressed/skeletons.hpp"

#include "compressed/cavities.hpp"
#include "compressed/outside_fields.hpp"
#include "math/pivoted_columns.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::compressed {
namespace {

Selection inputs_of(const Sources& sources, const Skeletons& skeletons, std::size_t node) {
  auto [inputs, more] = skeletons.sides_of(sources, node);
  for (std::size_t f = 0; f < inputs.size() && !sources.tree.is_leaf(node); ++f)
    inputs[f].insert(inputs[f].end(), more[f].begin(), more[f].end());
  return inputs;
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
      for (auto& parts : green.blocks(rows, {sources, columns}))
        node.statics.push_back(std::move(parts[static_part]));
      const Selection inputs = inputs_of(sources, *this, index);
      std::vector<Matrix> grams =
          outside_grams(sources, green, inputs, active.targets_for(index), before);
      node.kept.resize(fields), node.interpolations.resize(fields), node.reaches.resize(fields);
      for (std::size_t f = 0; f < fields; ++f) {
        Vector own;
        for (const std::size_t i : inputs[f]) own.push_back(before[f][i]);
        WeightedChoice choice(std::move(grams[f]), own, tolerance);
        if (sources.fields[f].holds_charges()) conserve_charge(choice.interpolation.shares);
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
