// How a solved structure's admittance changes as each open edge of its metal moves.
#pragma once

#include "mesh/edge_runs.hpp"

namespace pifa_fast::detail::freeform {

/// Beside an edge, the charge and the current go as A/√x. By Hadamard's formula, moving it outward
/// by n takes 2π²·A²·n from ∬1/R for each unit of its length, and a first cell of the depth d holds
/// 2A√d.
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
  ComplexVector permittivities_;
};

}  // namespace pifa_fast::detail::freeform
