// One structure's meshes. Every frequency up to the first mesh's has that mesh, and higher ones
// have finer meshes in fixed steps.
#pragma once

#include <string>

#include "fullwave/solver.hpp"

namespace pifa_fast::detail::fullwave {

class SolverLadder {
 public:
  SolverLadder(Conductors conductors, double first_frequency, double refine);

  const Conductors& conductors() const { return conductors_; }
  std::vector<std::string> warnings() const;

  /// The highest frequency of the mesh that holds `top`.
  double mesh_frequency(double top) const;
  std::shared_ptr<const Solver> solver(double top, double refine_more = 1) const;
  /// The same solver, which the ladder then hands out for as long as anyone holds it.
  std::shared_ptr<const Solver> pinned_solver(double top) const;

 private:
  std::shared_ptr<const Solver> still_pinned(double mesh_frequency) const;

  Conductors conductors_;
  double first_frequency_, refine_;
  Latest<std::pair<double, double>, std::shared_ptr<const Solver>, 2> solvers_;
  AppendOnlyMap<double, std::weak_ptr<const Solver>> pinned_;
};

/// For the calls of a model that is pinned to one mesh.
void require_on_mesh(double frequency, double mesh_frequency);

/// A warning, if a wire is too thick for its current to be even all round.
std::optional<std::string> radius_warning(const std::string& whose, double radius,
                                          double frequency);

/// How to tell a mesh's error from a second one.
struct SecondMesh {
  double refine_more;
  double error_over_change;

  // The error falls about as refine^−1.7, so it halves from one mesh to a mesh 1.5 times finer.
  static SecondMesh beside(const Mesh& mesh) {
    return mesh.functions <= 2000 ? SecondMesh{1.5, 2} : SecondMesh{1 / 1.5, 1};
  }
};

}  // namespace pifa_fast::detail::fullwave
