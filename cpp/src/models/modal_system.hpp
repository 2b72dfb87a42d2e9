// The modal equations A a = ψ(feed) for one set of modes: see "The modal model" in docs/theory.md.
// Amplitudes and voltages here are those of 1 A, in units of jωμ₀h.
#pragma once

#include <functional>

#include "models/modal_kernels.hpp"
#include "radiation/dipoles.hpp"
#include "runtime/caches.hpp"
#include "shapes/cavity.hpp"

namespace pifa_fast::detail {

/// A probe, as the modes see it. One that touches the short drives nothing.
struct Port {
  bool live = false;
  Point at{0, 0};
  Vector drive;     // the modes there, with any strip held at 0 V
  Vector statics;   // the modes left out give G + staticsᵀφ anywhere
  double rest = 0;  // which is this on the probe itself
};

class ModalSystem {
 public:
  /// Modes fade out from (1 − fade)·cutoff to (1 + fade)·cutoff, where the cavity's must end.
  static constexpr double fade = 0.1;

  /// For wavenumbers up to `top`.
  ModalSystem(const Antenna& antenna, double growth, std::unique_ptr<const Cavity> cavity,
              double cutoff, double top);

  const Cavity& cavity() const { return *cavity_; }
  std::size_t size() const { return size_; }
  double top() const { return top_; }
  ModalSeries series() const;

  ComplexMatrix matrix(double k, double loss = 0) const;
  /// a†(Re A)a as a function of k.
  std::function<double(double)> reactive_form(const ComplexVector& amplitudes) const;
  /// ∫rim |V|² ds.
  double rim_energy(const ComplexVector& amplitudes) const;

  Port port(const Feed& feed) const;
  /// The weights of φ in the voltage that these amplitudes give.
  ComplexVector voltage_weights(const ComplexVector& amplitudes) const;
  /// The K of FeedForm.
  ComplexMatrix feed_matrix(double k, double loss) const;
  /// Sampled finely enough to radiate at k, which may exceed the top.
  std::vector<Dipole> rim_current(const ComplexVector& amplitudes, double k) const;

 private:
  struct RimSamples {
    std::vector<RimNode> nodes;
    std::vector<Vector> values;
  };

  Matrix short_the_strip(const Vector& wavenumbers);
  void expand_outside(const Antenna& antenna);

  Plate plate_;
  std::unique_ptr<const Cavity> cavity_;
  std::size_t size_;
  double top_;
  Matrix rim_overlaps_;  // U
  Matrix series_;
  Matrix drives_;   // [modes, φ]: drive = drives·φ
  Matrix statics_;  // [φ, φ]
  Lazy<RimSamples> rim_;
};

}  // namespace pifa_fast::detail
