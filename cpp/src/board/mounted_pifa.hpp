// A PIFA on its ground, checked and turned into sheets and wires.
#pragma once

#include <string>

#include "board/plate.hpp"
#include "pifa_fast/full_wave_model.hpp"

namespace pifa_fast::detail::fullwave {

Box checked_box(const std::string& name, Between x, Between y, double z);

bool has_dielectric(const Antenna& antenna);
/// Roughly, the speed of light over that of the wave under the plate.
double slowing_by(const Antenna& antenna);
/// The antenna's dielectric, over this part of z = 0. An infinite one is refused.
Block substrate_of(const Antenna& antenna, std::optional<Box> ground);

class MountedPifa {
 public:
  /// Throws std::invalid_argument, and names the part that is wrong.
  MountedPifa(const Antenna& antenna, const std::optional<Ground>& ground,
              const FullWaveOptions& options);

  const Conductors& conductors() const { return all_; }
  const Drawing& drawing() const { return drawing_; }
  bool has_other_parts() const { return has_other_parts_; }
  bool is_plain() const { return plate_.holes.empty() && !has_other_parts_; }
  const PlateFace& plate() const { return plate_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// Throws if no probe can stand there.
  Wire probe(const Feed& feed) const;
  /// Whether there is plate above the point, and ground below it.
  bool has_room(double x, double y) const;
  /// To the short, if there is one, and then to each pin's surface.
  std::vector<double> grounded_distances(double x, double y) const;
  /// Whether a post there touches the short, a pin or another sheet.
  bool is_shorted(const Feed& feed) const;
  /// A warning, if a post there reaches past the edge of the plate or the ground.
  std::optional<std::string> overhang_warning(const std::string& name, const Feed& post) const;

  /// A thin probe, as far as it can be from the short and the pins.
  Feed remote_feed() const;
  /// Where the longest way from the ground to a corner of the plate is a quarter of a wavelength.
  double rough_resonance() const;
  double first_mesh_frequency() const { return 1.5 * rough_resonance(); }

 private:
  void lay_out(const std::optional<Ground>& ground, const std::vector<Cutout>& cutouts);
  std::vector<pifa_fast::Sheet> plate_faces() const;
  void draw(const FullWaveOptions& options);
  std::optional<std::string> sheet_in_the_way(const Feed& post) const;
  void require_one_piece() const;
  void require_room(const std::string& name, const Feed& post) const;
  bool on_plate(double x, double y) const;
  bool on_ground(double x, double y) const;

  Antenna antenna_;
  Conductors all_;
  Drawing drawing_;
  std::vector<std::pair<std::string, Face>> others_;  // the user's sheets, with their names
  std::vector<Wire> pins_;
  bool has_other_parts_ = false;
  PlateFace plate_;
  std::optional<Box> short_, ground_;
  double rounding_;
  std::vector<std::string> warnings_;
};

}  // namespace pifa_fast::detail::fullwave
