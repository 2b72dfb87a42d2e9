// A range of wavenumbers over which the equations are interpolated from their values at a few.
// They are kept as M = 4πk·Z/jη = k²∬f·f′G − ∬(∇·f)(∇·f′)G + local terms, with G = e^{−jkR}/R.
#pragma once

#include "integrals/wave_kernels.hpp"
#include "math/chebyshev.hpp"
#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

class Band {
 public:
  /// Bands run down from the wavenumber `top`, each as wide as a structure of this diameter allows.
  static Band holding(double k, double top, double diameter);

  Interval span() const { return span_; }
  const double* nodes() const { return nodes_.data(); }

  /// M(k) without its losses is the sum of an entry's numbers times these.
  std::array<Complex, entry_size> entry_weights(double k) const;
  /// Those, and then the factors of the mesh's losses and of its fillings' energies.
  ComplexVector term_weights(const Mesh& mesh, double k) const;

 private:
  explicit Band(Interval span);

  Interval span_;
  std::array<double, node_count> nodes_;
};

inline std::size_t term_count(const Mesh& mesh) {
  return entry_size + mesh.losses.size() + mesh.fillings.size();
}

/// Z over M.
inline Complex ohms_of_unit(double k) { return {0, free_space_impedance / (4 * pi * k)}; }

/// Z_s = (1 + j)/(σδ)·coth((1 + j)t/δ). A thickness of 0 stands for thick metal.
Complex surface_impedance(double conductivity, double thickness, double k);

}  // namespace pifa_fast::detail::fullwave
