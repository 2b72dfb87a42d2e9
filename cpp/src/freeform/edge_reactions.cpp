#include "freeform/edge_reactions.hpp"

#include "fullwave/band.hpp"
#include "mesh/copper.hpp"
#include "mesh/line_current.hpp"

namespace pifa_fast::detail::freeform {

EdgeReactions::EdgeReactions(const fullwave::Mesh& mesh) {
  const fullwave::MetalPlanes planes(mesh);
  runs_ = edge_runs(mesh, planes);
  const std::vector<bool> is_bound = bound_functions(mesh);
  for (const fullwave::EdgeRun& run : runs_) {
    fullwave::LineCurrent current;
    current.add(mesh, run.patch, run.depth, run.middle, run.along);
    current.add_products(current, run.span(), 1, currents_.emplace_back());
    const Range pieces = mesh.patches[run.patch].pieces;
    Sparse& charge = charges_.emplace_back();
    for (std::size_t i = pieces.begin; i < pieces.end(); ++i) {
      for (const fullwave::LocalFunction& local : mesh.pieces[i].locals) {
        if (!is_bound[local.function]) charge.push_back({local.function, 0, local.divergence});
      }
    }
    permittivities_.push_back(permittivity_beside(mesh, planes, run));
  }
}

ComplexVector EdgeReactions::of(const ComplexVector& amperes, double k) const {
  ComplexVector reactions;
  for (std::size_t r = 0; r < runs_.size(); ++r) {
    Complex along = 0, charge = 0;
    for (const auto& [row, column, value] : currents_[r])
      along += value * amperes[row] * amperes[column];
    for (const Entry& entry : charges_[r]) charge += entry.value * amperes[entry.row];
    const Complex energy = k * k * along - charge * charge / (permittivities_[r] * runs_[r].length);
    reactions.push_back(-pi * pi / (2 * runs_[r].depth) * energy * fullwave::ohms_of_unit(k));
  }
  return reactions;
}

}  // namespace pifa_fast::detail::freeform
