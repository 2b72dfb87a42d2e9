// The far fields of several drives of the same currents, each as the samples that fix its series.
// Any sum of the drives then costs nothing that grows with the number of currents.
#pragma once

#include <memory>

#include "radiation/current_moments.hpp"
#include "radiation/field_series.hpp"
#include "radiation/radiator.hpp"
#include "runtime/caches.hpp"

namespace pifa_fast::detail {

class SampledFields : public std::enable_shared_from_this<SampledFields> {
 public:
  /// amperes(some) gives the current of every function in those drives, as complex rows.
  SampledFields(const CurrentShares& currents, double k, bool on_infinite_ground,
                std::size_t drives, const std::function<Matrix(Range)>& amperes);

  /// Of the sum of the drives with these weights. It must be owned by a shared pointer.
  std::shared_ptr<const Radiator> combined(ComplexVector weights) const;

 private:
  class Combination;

  SampledFields(const CurrentMoments& moments, SphereGrid sphere, std::size_t drives,
                const std::function<Matrix(Range)>& amperes);
  /// The Hermitian W for which the weights w radiate w†·W·w watts.
  Matrix overlaps() const;
  /// Complex rows [drive, (component, direction)]. `angles` holds each θ, and then each φ.
  Matrix toward(const Vector& angles) const;

  SphereGrid sphere_;
  double diameter_;
  Matrix samples_;  // a complex row for each drive
  Lazy<Matrix> overlaps_;
  Latest<Vector, std::shared_ptr<const Matrix>> toward_;
};

/// Re w†·form·w for a complex form that has no negative values but by rounding.
double watts_of(const Matrix& form, const ComplexVector& weights);

}  // namespace pifa_fast::detail
