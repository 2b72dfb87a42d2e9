#include "compressed/fronts.hpp"

#include "math/pivoted_columns.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::compressed {
namespace {

using Indices = std::vector<std::size_t>;

// A function's magnetic energy counts as at least this share of its electric one, or else the
// choice of variables would need more digits than a Gram matrix has.
constexpr double least_magnetic_share = 1e-5;

class FrontPlanner {
 public:
  FrontPlanner(const Sources& sources, Skeletons& skeletons, const LocalTerms& locals,
               double tolerance)
      : sources_(sources),
        tree_(sources.tree),
        skeletons_(skeletons),
        tolerance_(tolerance),
        k_(wavenumber(sources.mesh.fineness.frequency) / 2),
        leaves_of_(sources.mesh.functions),
        fronts_(tree_.node_count()),
        outgoing_(tree_.node_count()) {
    touch_sources();
    for (const std::size_t loop : locals.loop_functions())
      leaves_of_.push_back(Indices(leaves_of_[loop]));
    place_entries(locals);
    weigh_variables();
    for (std::size_t variable = 0; variable < leaves_of_.size(); ++variable) {
      for (const std::size_t leaf : leaves_of_[variable])
        fronts_[leaf].variables.push_back(variable);
    }
  }

  std::vector<Front> plan() && {
    Stage stage("ordering", tree_.work());
    tree_.upward(
        [&](std::size_t node) { plan_front(node), stage.advance(tree_[node].members.size); });
    return std::move(fronts_);
  }

 private:
  void touch_sources() {
    for (const std::size_t leaf : tree_.levels()[0]) {
      for (const Field& field : sources_.fields) {
        const Range own = field.sources_on(tree_[leaf].members);
        for (std::size_t i = own.begin; i < own.end(); ++i) {
          field.by_source.for_each_in(i, [&](std::size_t function, double) {
            Indices& leaves = leaves_of_[function];
            if (leaves.empty() || leaves.back() != leaf) leaves.push_back(leaf);
          });
        }
      }
    }
  }

  /// Each goes to a leaf that has both its variables, and else one of them is made to touch a leaf
  /// of the other.
  void place_entries(const LocalTerms& locals) {
    locals.for_each_entry([&](std::size_t term, std::size_t row, std::size_t column, double value) {
      const Indices& first = leaves_of_[std::min(row, column)];
      Indices& second = leaves_of_[std::max(row, column)];
      auto leaf = std::find_first_of(first.begin(), first.end(), second.begin(), second.end());
      if (leaf == first.end()) second.push_back(*(leaf = first.begin()));
      const auto narrow = [](std::size_t index) { return static_cast<std::uint32_t>(index); };
      fronts_[*leaf].entries.push_back({narrow(term), narrow(row), narrow(column), value});
    });
  }

  double energy_scale(const Field& field) const {
    if (field.kind != Field::Kind::bound_charge)
      return field.kind == Field::Kind::current ? k_ * k_ : 1;
    return std::abs(sources_.mesh.regions[sources_.materials[field.material][0]].energy_weight(k_));
  }

  /// A loop has only its magnetic energy, so that is what an error is held against.
  void weigh_variables() {
    Vector magnetic(leaves_of_.size()), electric(leaves_of_.size());
    for (std::size_t f = 0; f < sources_.fields.size(); ++f) {
      const Field& field = sources_.fields[f];
      Vector& energies = field.kind == Field::Kind::charge ? electric : magnetic;
      const double scale = energy_scale(field);
      for (std::size_t i = 0; i < field.sources.size(); ++i) {
        field.by_source.for_each_in(i, [&](std::size_t function, double value) {
          energies[function] += scale * std::pow(value / skeletons_.natural_strengths[f][i], 2);
        });
      }
    }
    for (std::size_t i = 0; i < magnetic.size(); ++i) {
      const double energy = std::max(magnetic[i], least_magnetic_share * electric[i]);
      weights_.push_back(energy > 0 ? 1 / std::sqrt(energy) : 1);
    }
  }

  bool is_interior(std::size_t variable, std::size_t node) const {
    const Indices& leaves = leaves_of_[variable];
    return std::all_of(leaves.begin(), leaves.end(), [&](std::size_t leaf) {
      return tree_[node].members.holds(tree_[leaf].members.begin);
    });
  }

  /// Its places are the functions themselves.
  static Strengths strengths_in(const Field& field, Range own) {
    Strengths found;
    for (std::size_t i = own.begin; i < own.end(); ++i)
      field.by_source.for_each_in(i, [&](std::size_t j, double) { found.places.push_back(j); });
    make_set(found.places);
    found.values = Matrix(own.size, found.places.size());
    Sparse entries;
    for (std::size_t i = 0; i < own.size; ++i) {
      field.by_source.for_each_in(own.begin + i, [&](std::size_t j, double value) {
        entries.push_back({place_in(found.places, j), i, value});
        found.values[i][entries.back().row] = value;
      });
    }
    found.by_variable = {found.places.size(), entries};
    return found;
  }

  /// On the node's skeleton of one field. The interior variables come first.
  std::pair<Strengths, std::size_t> gathered(std::size_t node, std::size_t f) const {
    const Front& front = fronts_[node];
    const std::size_t sides = tree_.is_leaf(node) ? 1 : 2;
    Indices all;
    for (std::size_t side = 0; side < sides; ++side) {
      const Indices& more = front.sides[side][f].places;
      all.insert(all.end(), more.begin(), more.end());
    }
    make_set(all);
    Strengths found{all, {}};
    const auto rim = std::stable_partition(found.places.begin(), found.places.end(),
                                           [&](std::size_t i) { return is_interior(i, node); });
    Indices columns(all.size());
    for (std::size_t n = 0; n < all.size(); ++n) columns[place_in(all, found.places[n])] = n;

    const Interpolation& interpolation = skeletons_.nodes[node].interpolations[f];
    Matrix inputs(interpolation.order.size(), all.size());
    for (std::size_t side = 0, first = 0; side < sides; ++side) {
      const Indices& places = front.sides[side][f].places;
      const Matrix& values = front.sides[side][f].values;
      Indices to;
      for (const std::size_t variable : places) to.push_back(columns[place_in(all, variable)]);
      for (std::size_t i = 0; i < values.rows(); ++i) {
        for (std::size_t j = 0; j < to.size(); ++j) inputs[first + i][to[j]] = values[i][j];
      }
      first += values.rows();
    }
    found.values = Matrix::unwritten(interpolation.kept(), all.size());
    interpolation.gather(inputs, found.values);
    const auto interior = static_cast<std::size_t>(rim - found.places.begin());
    return {std::move(found), interior};
  }

  /// Adds the products of the outside fields of the first `count` variables.
  void add_gram(const Strengths& own, std::size_t count, const Matrix& reach, double scale,
                const Indices& interior, Matrix& gram) const {
    const Matrix fields = product_of(plain(reach), ConstBlock(own.values).columns_in({0, count}));
    const Matrix products = gram_of(fields);
    Indices to;
    Vector weights;
    for (std::size_t n = 0; n < count; ++n)
      to.push_back(place_in(interior, own.places[n])), weights.push_back(weights_[own.places[n]]);
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = i; j < count; ++j)
        gram[to[i]][to[j]] += scale * weights[i] * weights[j] * products[i][j];
    }
  }

  static Strengths only_of(const Strengths& all, const Indices& kept) {
    Strengths found;
    Indices columns;
    for (std::size_t n = 0; n < all.places.size(); ++n) {
      if (std::binary_search(kept.begin(), kept.end(), all.places[n]))
        found.places.push_back(all.places[n]), columns.push_back(n);
    }
    found.values = Matrix::unwritten(all.values.rows(), columns.size());
    for (std::size_t i = 0; i < found.values.rows(); ++i) {
      for (std::size_t j = 0; j < columns.size(); ++j)
        found.values[i][j] = all.values[i][columns[j]];
    }
    return found;
  }

  /// Until `number_places`, a front's places are the variables themselves.
  void assemble(std::size_t node) {
    Front& front = fronts_[node];
    if (tree_.is_leaf(node)) {
      for (const Field& field : sources_.fields)
        front.sides[0].push_back(strengths_in(field, field.sources_on(tree_[node].members)));
      return;
    }
    for (std::size_t side = 0; side < 2; ++side) {
      const std::size_t half = tree_[node].halves[side];
      const Indices& below = fronts_[half].variables;
      Indices& kept = front.from_halves[side];
      kept.assign(below.data() + fronts_[half].redundant(), below.data() + below.size());
      front.variables.insert(front.variables.end(), kept.begin(), kept.end());
      front.sides[side] = std::move(outgoing_[half]);
    }
    make_set(front.variables);
  }

  void plan_front(std::size_t node) {
    assemble(node);
    Front& front = fronts_[node];
    Indices interior, rim;
    Vector weights;
    for (const std::size_t variable : front.variables) {
      (is_interior(variable, node) ? interior : rim).push_back(variable);
      if (interior.size() == weights.size()) continue;
      weights.push_back(weights_[variable]);
      const auto [first, second] = tree_[node].halves;
      if (variable < sources_.mesh.functions &&
          (tree_.is_leaf(node) ||
           !(is_interior(variable, first) || is_interior(variable, second)))) {
        front.completed.push_back(variable);
      }
    }
    Matrix gram(interior.size(), interior.size());
    std::vector<Strengths> outgoing;
    for (std::size_t f = 0; f < sources_.fields.size(); ++f) {
      auto [own, count] = gathered(node, f);
      const Matrix reach = std::move(skeletons_.nodes[node].reaches[f]);
      if (reach.rows() > 0)
        add_gram(own, count, reach, energy_scale(sources_.fields[f]), interior, gram);
      outgoing.push_back(std::move(own));
    }
    const WeightedChoice choice(std::move(gram), weights, tolerance_);
    const auto& [order, shares] = choice.interpolation;

    // A loop's own variable comes first: the loop has no energy until that is eliminated.
    Indices redundant(shares.columns());
    std::iota(redundant.begin(), redundant.end(), 0);
    std::stable_partition(redundant.begin(), redundant.end(), [&](std::size_t n) {
      return interior[order[shares.rows() + n]] >= sources_.mesh.functions;
    });
    front.shares = Matrix::unwritten(shares.rows(), shares.columns());
    front.variables.clear();
    for (const std::size_t n : redundant)
      front.variables.push_back(interior[order[shares.rows() + n]]);
    for (std::size_t i = 0; i < shares.rows(); ++i) {
      weights_[front.variables.emplace_back(interior[order[i]])] = choice.kept_weights[i];
      for (std::size_t n = 0; n < redundant.size(); ++n)
        front.shares[i][n] = shares[i][redundant[n]];
    }
    front.variables.insert(front.variables.end(), rim.begin(), rim.end());

    Indices kept(front.variables.data() + redundant.size(),
                 front.variables.data() + front.variables.size());
    make_set(kept);
    for (const Strengths& own : outgoing) outgoing_[node].push_back(only_of(own, kept));
    for (Strengths& own : front.sides[0]) {
      if (tree_.is_leaf(node)) own.values = {};
    }
    number_places(front);
  }

  static void number_places(Front& front) {
    Indices rising = front.variables, places(rising.size());
    make_set(rising);
    for (std::size_t n = 0; n < places.size(); ++n)
      places[place_in(rising, front.variables[n])] = n;
    const auto number = [&](auto& index) {
      index = static_cast<std::decay_t<decltype(index)>>(places[place_in(rising, index)]);
    };
    const auto number_all = [&](Indices& all) { std::for_each(all.begin(), all.end(), number); };
    number_all(front.completed);
    for (std::size_t side = 0; side < 2; ++side) {
      number_all(front.from_halves[side]);
      for (Strengths& own : front.sides[side]) number_all(own.places);
    }
    for (Front::LocalEntry& entry : front.entries) number(entry.row), number(entry.column);
  }

  const Sources& sources_;
  const ClusterTree& tree_;
  Skeletons& skeletons_;
  const double tolerance_, k_;
  std::vector<Indices> leaves_of_;  // that each variable touches
  Vector weights_;                  // the amplitude at which each variable stores a unit of energy
  std::vector<Front> fronts_;
  std::vector<std::vector<Strengths>> outgoing_;  // [node, field], on its skeleton
};

}  // namespace

std::vector<Front> plan_fronts(const Sources& sources, Skeletons& skeletons,
                               const LocalTerms& locals, double tolerance) {
  return FrontPlanner(sources, skeletons, locals, tolerance).plan();
}

}  // namespace pifa_fast::detail::compressed
