// The whole impedance matrix of a structure, Z = SᵀS + loss + jX, for the calls that ask what any
// current on it would do. A current I accepts the power I†·Z·I/2, and radiates |S·I|²/2.
#pragma once

#include "fullwave/panels.hpp"
#include "fullwave/statics.hpp"
#include "pifa_fast/parts.hpp"
#include "radiation/radiation_rows.hpp"

namespace pifa_fast::detail::fullwave {

/// Immutable, and safe to share between threads. Every port is a short circuit.
class MomentMatrices {
 public:
  /// The hints are in the drawing's axes. It throws if the matrices would not fit in memory.
  MomentMatrices(const Drawing& drawing, Fineness fineness, MeshHints hints);

  /// Its ports are in the order of the drawing's.
  const Mesh& mesh() const { return mesh_; }

  /// A sum of real and symmetric matrices, in ohms.
  struct Mixture {
    double reactance = 0;  // X
    double slope = 0;      // ω·∂X/∂ω
    double loss = 0;       // of the metal and the dielectrics
  };
  /// Fills a square of all the functions.
  void write(Mixture mixture, double k, MatrixBlock out) const;

  /// S, as [row, function], in √Ω. The rows sample the far field, and outnumber its rank.
  Matrix radiation(double k, RuleFloor floor = {}) const;

 private:
  Mesh mesh_;
  double diameter_;
  Lazy<Statics> statics_;
  Latest<double, std::shared_ptr<const std::vector<Panel>>> panels_;
};

}  // namespace pifa_fast::detail::fullwave
