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

  /// The same modes, of which those beyond a lower cutoff have faded out.
  ModalSystem faded_at(double cutoff) const;

  const Cavity& cavity() const { return *shared_->cavity; }
  std::size_t size() const { return size_; }
  double top() const { return top_; }
  /// A is the series plus `added()`, which is empty unless the system came from `faded_at`.
  ModalSeries series() const;
  const Matrix& added() const { return added_; }

  ComplexMatrix matrix(double k, double loss = 0) const;
  /// a†(Re A)a as a function of k, without `added()`.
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

  /// What no cutoff changes.
  struct Shared {
    Plate plate;
    std::unique_ptr<const Cavity> cavity;
    Matrix rim_overlaps;  // U
    Matrix strip_moments;
    Matrix series;
    Matrix stiffness;  // the part of the series that `truncate` gave
    Lazy<RimSamples> rim;
  };

  ModalSystem(std::shared_ptr<const Shared> shared, double top);
  /// Sets the drives and the statics, and returns the part of A that depends on the cutoff.
  Matrix truncate(double cutoff);
  Matrix short_the_strip(const Vector& wavenumbers);
  Matrix expand_outside(const Antenna& antenna) const;

  std::shared_ptr<const Shared> shared_;
  std::size_t size_;
  double top_;
  Matrix added_;
  Matrix drives_;   // [modes, φ]: drive = drives·φ
  Matrix statics_;  // [φ, φ]
};

}  // namespace pifa_fast::detail
