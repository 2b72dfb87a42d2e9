#pragma once

#include <cstddef>

namespace pifa_fast::detail {

/// The working set for a few directions, small enough to stay in the first-level cache.
/// Kernels run on whole SIMD registers, so the inputs past the last direction must be set too.
struct alignas(64) Block {
  static constexpr std::size_t capacity = 64;
  using Column = double[capacity];
  struct ComplexColumn {
    Column re, im;
  };

  Column sx, sy;  // (k sinθ cosφ, k sinθ sinφ) over the spectrum's top wavenumber
  Column cos_theta;
  Column cos_phi, sin_phi;  // both 0 below the ground plane
  ComplexColumn nx, ny;     // N, in volt-metres
};

/// Memory that a later pass will need, fetched while the arithmetic of this one runs.
struct Upcoming {
  const double* theta = nullptr;
  const double* phi = nullptr;
  const double* e_theta = nullptr;
  const double* e_phi = nullptr;
};

}  // namespace pifa_fast::detail
