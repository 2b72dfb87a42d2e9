#include "compressed/local_terms.hpp"

#include "dielectric/energy.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::compressed {

TermOrder::TermOrder(const Sources& sources)
    : metal{inductance + 1, sources.mesh.losses.size()},
      charge_terms{metal.end(), sources.mesh.charge_terms.size()},
      materials{charge_terms.end(), sources.materials.size()} {}

std::size_t TermOrder::static_term_of(const Field& field) const {
  if (field.kind == Field::Kind::bound_charge) return materials.begin + field.material;
  return field.kind == Field::Kind::charge ? potential : inductance;
}

LocalTerms::LocalTerms(const Sources& sources) : functions_(sources.mesh.functions) {
  const Stage stage("preparing", 1);
  const Mesh& mesh = sources.mesh;
  const TermOrder order(sources);
  sparse_.resize(TermOrder::inductance);
  sparse_.emplace_back(functions_, mesh.inductance);
  for (const Sparse* entries : mesh.sparse_terms()) sparse_.emplace_back(functions_, *entries);
  sparse_.resize(order.first_wave());

  for (std::size_t m = 0; m < sources.materials.size(); ++m) {
    for (const std::size_t region : sources.materials[m]) {
      auto [functions, entries] = loop_overlaps(mesh, mesh.regions[region]);
      if (functions.empty()) continue;
      SparseRows overlaps(functions.size(), entries), by_function = overlaps.transposed(functions_);
      Matrix among(functions.size(), functions.size());
      for (std::size_t i = 0; i < functions.size(); ++i)
        by_function.for_each_in(functions[i], [&](std::size_t j, double x) { among[i][j] = x; });
      loops_.push_back({order.materials.begin + m, std::move(functions), std::move(overlaps),
                        std::move(by_function), SymmetricFactors<double>(std::move(among))});
    }
  }
}

void LocalTerms::add_product(std::size_t term, ConstBlock values, MatrixBlock out) const {
  sparse_[term].add_product(values, out);
  for (const Loops& loops : loops_) {
    if (loops.term != term) continue;
    Matrix driven = loops.overlaps * values;
    loops.among.solve(driven);
    loops.by_function.add_product(driven, out);
  }
}

std::vector<std::size_t> LocalTerms::loop_functions() const {
  std::vector<std::size_t> all;
  for (const Loops& loops : loops_)
    all.insert(all.end(), loops.functions.begin(), loops.functions.end());
  return all;
}

void LocalTerms::for_each_entry(
    const std::function<void(std::size_t, std::size_t, std::size_t, double)>& visit) const {
  for (std::size_t term = 0; term < sparse_.size(); ++term) {
    for (std::size_t i = 0; i < sparse_[term].rows(); ++i)
      sparse_[term].for_each_in(i, [&](std::size_t j, double x) { visit(term, i, j, x); });
  }
  std::size_t first = functions_;
  for (const Loops& loops : loops_) {
    for (std::size_t n = 0; n < loops.functions.size(); ++n) {
      loops.overlaps.for_each_in(n, [&](std::size_t function, double x) {
        visit(loops.term, function, first + n, x), visit(loops.term, first + n, function, x);
      });
      loops.by_function.for_each_in(loops.functions[n], [&](std::size_t other, double x) {
        visit(loops.term, first + n, first + other, -x);
      });
    }
    first += loops.functions.size();
  }
}

}  // namespace pifa_fast::detail::compressed
