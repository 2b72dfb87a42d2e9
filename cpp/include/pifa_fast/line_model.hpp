#pragma once

#include <memory>

#include "pifa_fast/rim_model.hpp"
#include "pifa_fast/slots.hpp"

namespace pifa_fast {

/// The defaults are those that come closest to openEMS.
struct LineOptions {
  int slots = 3;  // 1: the end slot alone; 3: the side slots too
  EndSlot end_slot = EndSlot::voltage_source;
  std::optional<Extension> extension = std::nullopt;  // hammerstad for 3 slots, fringing for 1
  SideSlot side_slot = SideSlot::booker;
};

/// The transmission-line models of a rectangle with a full short: lossy lines from the feed to the
/// short and to each slot. The far field is that of the cavity model with as many slots.
class LineModel : public RimModel {
 public:
  explicit LineModel(const Antenna& antenna, const LineOptions& options = {});

  /// ΔL at the resonance.
  double edge_extension() const;

  /// One sentence for each formula that is outside its stated range at this frequency.
  /// `warnings()` includes those at the resonance.
  std::vector<std::string> warnings_at(double frequency) const;

 private:
  std::vector<std::string> own_warnings() const override;
  Resonance solve_resonance(const std::optional<Feed>& feed) const override;
  detail::Source solve_source(double top_frequency, const std::optional<Feed>& feed) const override;
  void solve_impedance(const Feed& feed, const Values& frequency, Complex* out) const override;
  void solve_impedance_map(const Values& x, const Values& y, double frequency, double probe_radius,
                           Complex* out) const override;

  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace pifa_fast
