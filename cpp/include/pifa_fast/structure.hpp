#pragma once

#include <memory>
#include <string>

#include "pifa_fast/field.hpp"
#include "pifa_fast/parts.hpp"

namespace pifa_fast {

namespace detail {
struct StructureAccess;
namespace fullwave {
class Solver;
}
}  // namespace detail

/// A structure with given voltages across its ports, at one frequency.
class DrivenStructure {
 public:
  /// Each angle holds one value, or one for each direction.
  void far_field(const Values& theta, const Values& phi, FieldOutput out) const;
  /// On the grid [theta, phi].
  void pattern(const Values& theta, const Values& phi, FieldOutput out) const;
  double radiated_power() const;
  Losses losses() const;
  Peak peak() const;
  std::vector<CellCurrent> currents() const;

 private:
  friend class Structure;
  struct Solved;

  std::shared_ptr<const Solved> solved_;
};

/// Solves the EFIE by the method of moments for any sheets, blocks, vias and ports. It is
/// immutable, and safe to share between threads. The mesh follows from the geometry and the highest
/// frequency of a call.
class Structure {
 public:
  /// `refine` divides the size of every cell. An error names the part that cannot be built.
  explicit Structure(const Drawing& drawing, double refine = 1);

  std::size_t port_count() const;
  bool whole_sphere() const;
  /// Of a sphere round all its parts and their images.
  double diameter() const;
  std::vector<std::string> warnings() const;
  /// The further ones that hold up to this frequency.
  std::vector<std::string> warnings(double frequency) const;

  /// A cheap copy whose every call uses the mesh that holds `top`, and rejects a frequency above
  /// that mesh's. It keeps all that it solves. The copy of such a copy stays on the same mesh.
  Structure on_mesh_for(double top) const;
  /// Makes now the field solves that calls in this band would make when they first need them.
  void solve_band(Between band) const;

  /// The highest frequency of the mesh that holds this one.
  double mesh_frequency(double frequency) const;
  std::size_t unknowns(double frequency) const;
  /// Those of the metal, with no current.
  std::vector<CellCurrent> cells(double frequency) const;

  /// out[frequency, p, q]: the current into port p for 1 V across port q, with the others shorted.
  void admittance(const Values& frequency, Span<Complex> out) const;
  /// The same on a second mesh. A result's error is about its change times the factor returned.
  double second_admittance(const Values& frequency, Span<Complex> out) const;

  /// On the mesh that holds `top` too.
  DrivenStructure driven(Span<const Complex> volts, double frequency, double top = 0) const;

 private:
  friend struct detail::StructureAccess;
  struct Solvers;
  using Solver = detail::fullwave::Solver;

  std::shared_ptr<const Solver> solver(const Values& frequency, double refine_more = 1) const;

  std::shared_ptr<const Solvers> solvers_;
  std::shared_ptr<const Solver> pinned_;
  double pinned_frequency_ = 0;
};

}  // namespace pifa_fast
