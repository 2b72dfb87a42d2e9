// The Galerkin matrix of the EFIE in mixed-potential form, over a range of wavenumbers in which it
// is a short affine sum of fixed terms. It is kept as M = 4πk·Z/jη = k²∬f·f′G − ∬(∇·f)(∇·f′)G +
// local terms, with G = e^{−jkR}/R.
#pragma once

#include "fullwave/wave_nodes.hpp"
#include "integrals/wave_kernels.hpp"
#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// The terms of M. The mesh's sparse terms and its dielectric regions' energies come after these,
/// and an entry's terms last.
enum Term : std::size_t { potential_term, dipole_term, first_local_term };

inline std::size_t first_entry_term(const Mesh& mesh) {
  return first_local_term + mesh.losses.size() + mesh.charge_terms.size() + mesh.regions.size();
}

class Band {
 public:
  /// Bands run down from the wavenumber `top`, each as wide as a structure of this diameter allows.
  static Band holding(double k, double top, double diameter);

  Interval span() const { return span_; }
  double factored_at() const { return span_.at(0.2); }
  std::size_t entry_size() const { return of_powers() ? 12 : 2 * node_count; }
  std::shared_ptr<const WaveTerms> waves() const;
  /// Bands with the same key have the same entries.
  double entries_key() const { return of_powers() ? 0 : span_.high; }

  std::size_t term_count(const Mesh& mesh) const { return first_entry_term(mesh) + entry_size(); }
  ComplexVector term_weights(const Mesh& mesh, double k) const;

 private:
  static constexpr std::size_t node_count = Waves::count / 2;

  Band(Interval span, double diameter, bool of_powers);
  bool of_powers() const { return nodes_.wavenumbers().empty(); }

  WaveTerms power_waves() const;
  void weigh_powers(double k, Complex* weights) const;
  void weigh_nodes(double k, Complex* weights) const;

  Interval span_;
  double diameter_;
  WaveNodes nodes_;
};

/// Below it, rounding swamps the smallest cell's inductance.
double lowest_wavenumber(const Mesh& mesh, double diameter);
/// Throws if k is below that.
void require_above(double lowest, double k);

/// Z over M.
inline Complex ohms_of_unit(double k) { return {0, free_space_impedance / (4 * pi * k)}; }

/// In M.
inline constexpr Complex charge_term_weights[] = {{1, 0}, {0, 1}};

/// Those of the mesh's `sparse_terms`.
void append_sparse_weights(const Mesh& mesh, double k, ComplexVector& weights);

/// Z_s = (1 + j)/(σδ)·coth((1 + j)t/δ). A thickness of 0 stands for thick metal.
Complex surface_impedance(Foil foil, double k);

}  // namespace pifa_fast::detail::fullwave
