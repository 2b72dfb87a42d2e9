// That a far field's two outputs fit its angles.
#pragma once

#include "pifa_fast/field.hpp"
#include "runtime/errors.hpp"

namespace pifa_fast::detail {

/// Each angle holds one value, or one for each direction.
inline void require_scattered(const Values& theta, const Values& phi, FieldOutput out) {
  require_size("out.e_phi", out.e_phi.size, out.e_theta.size);
  require_one_or("theta", theta.size(), out.e_theta.size);
  require_one_or("phi", phi.size(), out.e_theta.size);
}

inline void require_grid(const Values& theta, const Values& phi, FieldOutput out) {
  require_size("out.e_theta", out.e_theta.size, theta.size() * phi.size());
  require_size("out.e_phi", out.e_phi.size, out.e_theta.size);
}

}  // namespace pifa_fast::detail
