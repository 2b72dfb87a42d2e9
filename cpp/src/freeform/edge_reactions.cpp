#include "freeform/edge_reactions.hpp"

#include "fullwave/band.hpp"
#include "mesh/copper.hpp"
#include "mesh/line_current.hpp"

namespace pifa_fast::detail::freeform {
namespace {

// The cell's own energy gives 2, and the field of the wider cells behind it the rest.
constexpr double energy_slope = 3.7;
// A foil's edge holds as much more as if its cell were deeper by so many thicknesses.
constexpr double foil_depths = 1.6;

}  // namespace

EdgeReactions::EdgeReactions(const fullwave::Mesh& mesh) {
  const fullwave::MetalPlanes planes(mesh);
  runs_ = edge_runs(mesh, planes);
  const std::vector<bool> is_bound = bound_functions(mesh);
  Vector rims(mesh.patches.size());  // a corner's cell shares its charge between two runs
  for (const fullwave::EdgeRun& run : runs_) rims[run.patch] += run.length;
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
    const double depth = run.depth + foil_depths * mesh.patches[run.patch].foil.thickness;
    of_currents_.push_back(energy_slope / depth);
    of_charges_.push_back(energy_slope / depth * run.length / std::pow(rims[run.patch], 2) /
                          permittivity_beside(mesh, planes, run));
  }
}

ComplexVector EdgeReactions::of(const ComplexVector& amperes, double k) const {
  ComplexVector reactions;
  for (std::size_t r = 0; r < runs_.size(); ++r) {
    Complex along = 0, charge = 0;
    for (const auto& [row, column, value] : currents_[r])
      along += value * amperes[row] * amperes[column];
    for (const Entry& entry : charges_[r]) charge += entry.value * amperes[entry.row];
    const Complex change = of_charges_[r] * charge * charge - of_currents_[r] * k * k * along;
    reactions.push_back(change * fullwave::ohms_of_unit(k));
  }
  return reactions;
}

}  // namespace pifa_fast::detail::freeform
