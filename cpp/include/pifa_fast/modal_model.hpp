#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "pifa_fast/rim_model.hpp"

namespace pifa_fast {

namespace detail {
class ModalSolver;
}

struct ModalOptions {
  double cutoff = 6;  // the highest mode's wavenumber over the dominant one's, from 3 to 30
  bool tilt = true;   // let the antenna's own height scatter the far field
};

/// Many modes under the plate, coupled through the field outside the rim. It takes any short, and
/// includes the probe's inductance. A probe that touches the short sees 0 Ω and drives nothing.
class ModalModel : public RimModel {
 public:
  explicit ModalModel(const Antenna& antenna, const ModalOptions& options = {});

  /// Δ, the distance by which every open edge of the cavity lies outside the plate's.
  double edge_extension() const;

  std::size_t mode_count(double frequency) const;

  /// The plate's potential against ground; NaN off the plate. Each of x and y holds one value, or
  /// one for each element of `out`.
  Complex voltage(double x, double y, double frequency, const std::optional<Feed>& feed = {}) const;
  void voltage(const Values& x, const Values& y, double frequency, Span<Complex> out,
               const std::optional<Feed>& feed = {}) const;

 private:
  friend struct detail::ModelAccess;

  bool shape_follows_frequency() const override { return true; }
  Resonance solve_resonance(const std::optional<Feed>& feed) const override;
  double solve_efficiency(double frequency, const std::optional<Feed>& feed) const override;
  detail::Source solve_source(double top_frequency, const std::optional<Feed>& feed) const override;
  void solve_power(const Values& frequency, double top_frequency, const std::optional<Feed>& feed,
                   double* out) const override;
  void solve_impedance(const Feed& feed, const Values& frequency, Complex* out) const override;
  void solve_impedance_map(const Values& x, const Values& y, double frequency, double probe_radius,
                           Complex* out) const override;

  std::shared_ptr<const detail::ModalSolver> solver_;
};

}  // namespace pifa_fast
