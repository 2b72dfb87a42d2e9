// How a solved structure's admittance changes as each open edge of its metal moves.
#pragma once

#include "mesh/edge_runs.hpp"

namespace pifa_fast::detail::freeform {

/// An edge's first cell, of the depth d, holds the charge or the current λ in each unit of length.
/// Moving the edge out by n takes about 3.7·λ²·n/d from ∬1/R, as in Hadamard's formula for the
/// variation of a domain. Against two solves it is within about a quarter, which is enough to
/// steer.
class EdgeReactions {
 public:
  explicit EdgeReactions(const fullwave::Mesh& mesh);

  const std::vector<fullwave::EdgeRun>& runs() const { return runs_; }
  /// For each run, Iᵀ·∂Z/∂n·I. With 1 V across the feed, that is −∂Y/∂n.
  ComplexVector of(const ComplexVector& amperes, double k) const;

 private:
  std::vector<fullwave::EdgeRun> runs_;
  std::vector<Sparse> currents_;  // ∫I² ds along each run
  /// The free charge of each run's cell. The row is the function.
  std::vector<Sparse> charges_;
  Vector of_currents_;  // the factors of those, and of the charges' squares
  ComplexVector of_charges_;
};

}  // namespace pifa_fast::detail::freeform
