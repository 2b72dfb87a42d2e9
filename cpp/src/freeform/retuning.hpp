// A change of the copper detunes the antenna, and would nearly always be refused with the ladder as
// it is. So it is judged with the values that put the worst penalties level again.
#pragma once

#include "freeform/goal.hpp"

namespace pifa_fast::detail::freeform {

class Retuning {
 public:
  /// With J = ∂ln(penalty)/∂ln(value), less its weighted mean, the values' steps for a change d of
  /// the logarithms are −(JᵀWJ + ridge)⁻¹·JᵀW·d. The weights W are those of the worst penalties.
  Retuning(const Goal& goal, const Ladder& ladder, const std::vector<Outcome>& outcomes);

  void apply(const Vector& before, const Vector& after, Ladder& ladder) const;

 private:
  const Goal* goal_;
  std::vector<Vector> steps_;  // [rung, frequency]
};

}  // namespace pifa_fast::detail::freeform
