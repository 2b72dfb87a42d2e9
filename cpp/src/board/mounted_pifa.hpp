// A PIFA on its ground, checked and turned into sheets and wires.
#pragma once

#include <string>

#include "mesh/conductors.hpp"
#include "pifa_fast/full_wave_model.hpp"

namespace pifa_fast::detail::fullwave {

class MountedPifa {
 public:
  /// Throws std::invalid_argument, and names the part that is wrong.
  MountedPifa(const Antenna& antenna, const std::optional<Ground>& ground,
              const FullWaveOptions& options);

  const Conductors& conductors() const { return conductors_; }
  const Sheet& plate() const { return plate_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// Throws if no probe can stand there.
  Wire probe(const Feed& feed) const;
  /// Whether there is plate above the point, and ground below it.
  bool has_room(double x, double y) const;
  /// To the short, if there is one, and then to each pin's surface.
  std::vector<double> grounded_distances(double x, double y) const;
  /// Whether a post there touches the short or a pin.
  bool is_shorted(const Feed& feed) const;
  /// A warning, if a post there reaches past the edge of the plate or the ground.
  std::optional<std::string> doubt_of_overhang(const std::string& name, const Feed& post) const;

  /// A thin probe, as far as it can be from the short and the pins.
  Feed remote_feed() const;
  /// Where the longest way from the ground to a corner of the plate is a quarter of a wavelength.
  double rough_resonance() const;

 private:
  void lay_out(const std::optional<Ground>& ground, const std::vector<Cutout>& cutouts);
  void add_plate();
  void require_one_piece() const;
  void require_room(const std::string& name, const Feed& post) const;
  bool on_plate(double x, double y) const;
  bool on_ground(double x, double y) const;

  Antenna antenna_;
  Conductors conductors_;
  Sheet plate_;  // its lower face
  std::optional<Box> short_, ground_;
  double rounding_;
  std::vector<std::string> warnings_;
};

}  // namespace pifa_fast::detail::fullwave
