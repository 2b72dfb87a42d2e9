#pragma once

#include <memory>
#include <optional>

#include "pifa_fast/rim_model.hpp"

namespace pifa_fast {

struct CavityOptions {
  bool fringing = true;                                     // false: the thesis as printed
  std::optional<Illumination> illumination = std::nullopt;  // uniform if empty
  bool side_slots = true;                                   // false: the one-slot model
  std::optional<ModeIndex> mode = std::nullopt;             // the dominant one if empty
};

/// The single-mode cavity model: one standing wave under the plate, radiating from the open rim.
class CavityModel : public RimModel {
 public:
  explicit CavityModel(const Antenna& antenna, const CavityOptions& options = {});

  /// Δ, the distance by which fringing moves each open edge outward; 0 without fringing.
  double edge_extension() const;

 private:
  Resonance solve_resonance(const std::optional<Feed>& feed) const override;
  detail::Source solve_source(double top_frequency, const std::optional<Feed>& feed) const override;
  void solve_impedance(const Feed& feed, const Values& frequency, Complex* out) const override;
  void solve_impedance_map(const Values& x, const Values& y, double frequency, double probe_radius,
                           Complex* out) const override;

  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace pifa_fast
