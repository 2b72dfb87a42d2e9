#include "structure/solver_ladder.hpp"

#include "compressed/solver.hpp"
#include "fullwave/dense_solver.hpp"
#include "fullwave/memory.hpp"
#include "mesh/foil_limits.hpp"
#include "mesh/plan.hpp"
#include "runtime/errors.hpp"
#include "structure/refusal.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr double mesh_steps_an_octave = 4;
// From here on a mesh is large, and a whole step more than is needed would double its time.
constexpr double first_half_step = 8;
constexpr double highest_tested_eps_r = 20, highest_tested_tan_delta = 0.1;

std::shared_ptr<const Solver> solver_of(const Conductors& conductors, const MeshPlan& plan,
                                        Fineness fineness) {
  const auto mesh = std::make_shared<Mesh>(make_mesh(conductors, plan, fineness));
  if (!is_compressed(cost_of(*mesh)))
    return std::make_shared<DenseSolver>(mesh, conductors.diameter());
  return std::make_shared<compressed::CompressedSolver>(mesh, conductors.diameter());
}

}  // namespace

SolverLadder::SolverLadder(Conductors conductors, double first_frequency, double refine)
    : conductors_(std::move(conductors)), first_frequency_(first_frequency), refine_(refine) {
  require(refine_ >= 0.25 && refine_ <= 1000, "refine", "from 0.25 to 1000", refine_);
}

std::vector<std::string> SolverLadder::warnings() const {
  std::vector<std::string> found;
  if (refine_ < 1) {
    found.push_back("refine = " + show(refine_) +
                    " gives a coarser mesh than the tested one, which has refine = 1");
  }
  double eps_r = 1, tan_delta = 0;
  for (const Dielectric& block : conductors_.blocks) {
    eps_r = std::max(eps_r, block.permittivity.real());
    tan_delta = std::max(tan_delta, -block.permittivity.imag() / block.permittivity.real());
  }
  const auto beyond = [&](const std::string& name, double value, double tested) {
    if (value <= tested * (1 + 1e-9)) return;
    found.push_back(name + " = " + show(value, 4) + " is above " + show(tested) +
                    ", the highest that the full-wave solver is tested with: check mesh_error");
  };
  for (const Dielectric& coat : conductors_.coats) {
    tan_delta = std::max(tan_delta, -coat.permittivity.imag() / coat.permittivity.real());
  }
  beyond("eps_r", eps_r, highest_tested_eps_r);
  beyond("tan_delta", tan_delta, highest_tested_tan_delta);
  if (const auto doubt = foil_warning(conductors_)) found.push_back(*doubt);
  return found;
}

void require_on_mesh(double frequency, double mesh_frequency) {
  if (frequency <= mesh_frequency) return;
  reject("frequency", "at most " + show(mesh_frequency) + " Hz, the highest of this mesh",
         show(frequency));
}

std::optional<std::string> radius_warning(const std::string& whose, double radius,
                                          double frequency) {
  if (radius * frequency / speed_of_light <= 0.02) return {};
  return whose + " radius, " + show(radius) +
         " m, is over 0.02 of a wavelength; the model holds for a thin probe";
}

double SolverLadder::mesh_frequency(double top) const {
  for (double step = 0;; step += step < first_half_step ? 1 : 0.5) {
    const double frequency = first_frequency_ * std::exp2(step / mesh_steps_an_octave);
    if (frequency >= top) return frequency;
  }
}

std::shared_ptr<const Solver> SolverLadder::still_pinned(double mesh_frequency) const {
  const auto* pinned = pinned_.find(mesh_frequency);
  return pinned ? pinned->lock() : nullptr;
}

std::shared_ptr<const Solver> SolverLadder::pinned_solver(double top) const {
  const auto found = solver(top);
  if (!still_pinned(mesh_frequency(top))) pinned_.add(mesh_frequency(top), found);
  return found;
}

std::shared_ptr<const Solver> SolverLadder::solver(double top, double refine_more) const {
  if (auto pinned = still_pinned(mesh_frequency(top)); pinned && refine_more == 1) return pinned;
  const Fineness fineness{mesh_frequency(top), refine_ * refine_more};
  return solvers_.get({fineness.frequency, fineness.refine}, [&] {
    if (const auto plan = plan_that_fits(conductors_, fineness))
      return solver_of(conductors_, *plan, fineness);
    std::vector<double> lower;
    for (double each = first_frequency_; each < fineness.frequency;
         each = mesh_frequency(1.01 * each)) {
      lower.push_back(each);
    }
    reject_large_mesh(conductors_, fineness, top, lower);
  });
}

}  // namespace pifa_fast::detail::fullwave
