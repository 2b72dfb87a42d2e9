// Kernels that depend on the distance ρ in the plane, as cubics in ρ², four to each octave of it.
#pragma once

#include <cstdint>
#include <cstring>

#include "math/matrix.hpp"

namespace pifa_fast::detail::fullwave {

class RadialGrid {
 public:
  /// Beyond these two distances, a kernel keeps its last value.
  RadialGrid(double nearest, double farthest)
      : least_(bits_of(nearest * nearest) >> shift << shift), most_(bits_of(farthest * farthest)) {}

  /// How many coefficients a kernel has.
  std::size_t size() const { return 4 * (static_cast<std::size_t>((most_ - least_) >> shift) + 1); }

  /// Writes those of kernel(ρ²), from its values at the Chebyshev-Lobatto points.
  template <class Kernel>
  void fit(Kernel&& kernel, double* coefficients) const {
    const auto at = [&](std::uint64_t sixteenth) {
      const std::uint64_t bits = least_ + (sixteenth << (shift - 2));
      double square;
      std::memcpy(&square, &bits, sizeof square);
      return kernel(square);
    };
    double first = at(0);
    for (std::size_t i = 0; i < size(); i += 4) {
      const double a = at(i + 1) - first, b = at(i + 3) - first, c = at(i + 4) - first;
      coefficients[i] = first;
      coefficients[i + 1] = 8 * a - 8 * b / 3 + c;
      coefficients[i + 2] = (40 * b - 56 * a - 16 * c) / 3;
      coefficients[i + 3] = (32 * (a - b) + 16 * c) / 3;
      first += c;
    }
  }

  /// A float's leading bits are nearly its logarithm, so they find the cubic.
  double value(const double* coefficients, double square) const {
    const std::uint64_t bits = std::min(std::max(bits_of(square), least_), most_) - least_;
    const double* c = coefficients + 4 * (bits >> shift);
    const double x = static_cast<double>(static_cast<std::int64_t>(bits & (step - 1))) / step;
    return (c[0] + x * c[1]) + x * x * (c[2] + x * c[3]);
  }

 private:
  static constexpr int shift = 50;
  static constexpr std::uint64_t step = std::uint64_t{1} << shift;

  static std::uint64_t bits_of(double square) {
    std::uint64_t bits;
    std::memcpy(&bits, &square, sizeof bits);
    return bits;
  }

  std::uint64_t least_, most_;
};

struct RadialTable {
  RadialGrid grid;
  const double* coefficients;

  double operator()(double square) const { return grid.value(coefficients, square); }
};

}  // namespace pifa_fast::detail::fullwave
