// The far field of currents at one frequency. Over an infinite ground it is 0 below the horizon.
#pragma once

#include "pifa_fast/field.hpp"

namespace pifa_fast::detail {

class Radiator {
 public:
  virtual ~Radiator() = default;

  /// Each input holds one value, or one for each direction.
  virtual void scattered(const Values& theta, const Values& phi, FieldOutput out) const = 0;
  virtual void grid(const Values& theta, const Values& phi, FieldOutput out) const = 0;

  /// In watts.
  virtual double power() const = 0;
  virtual Peak peak() const = 0;
};

}  // namespace pifa_fast::detail
