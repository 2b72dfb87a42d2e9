// Geometry and materials. The origin is the middle of the shorted edge; x runs along that edge.
#pragma once

#include <optional>
#include <variant>

#include "pifa_fast/constants.hpp"

namespace pifa_fast {

/// |x| ≤ width/2, 0 ≤ y ≤ length.
struct Rectangle {
  double length = 0;
  double width = 0;
  std::optional<double> short_width = std::nullopt;  // the whole edge if empty; 0 for none
  double short_offset = 0;                           // x of the shorting strip's middle
};

/// x² + y² ≤ radius², y ≥ 0.
struct Semicircle {
  double radius = 0;
};

using Plate = std::variant<Rectangle, Semicircle>;

struct Antenna {
  Plate plate;
  double height = 0;  // the gap between ground and plate
  double eps_r = 1;
  double tan_delta = 0;
  double conductivity = infinity;  // S/m
  double thickness = 0;            // of the plate
};

inline constexpr double default_probe_radius = 0.635e-3;  // an SMA connector's pin

struct Feed {
  double x = 0;
  double y = 0;
  double radius = default_probe_radius;
};

/// The voltage's profile s(x) along a rectangle's end slot.
struct Illumination {
  enum class Kind {
    cosine_pedestal,    // s = C + (1 − C) cos(πx/W)
    negative_pedestal,  // s = 1 − (1 − C) cos(πx/W)
  };
  Kind kind = Kind::cosine_pedestal;
  double pedestal = 1;  // C, from 0 to 1
};

/// TM_nm. Rectangle: n ≥ 0 half waves across, 2m − 1 quarter waves along; (0, 1) is dominant.
/// Semicircle: sin nφ, at the m-th zero of J_n′; (1, 1) is dominant.
struct ModeIndex {
  int n = 0;
  int m = 0;
};

/// Throws std::invalid_argument if a size or material is impossible.
void validate(const Antenna& antenna);

/// Whether (x, y) is on the plate. Its edge counts, with the edge's rounding error.
bool contains(const Antenna& antenna, double x, double y);

/// The radius of the smallest sphere that holds the antenna and its image in the ground plane.
double enclosing_radius(const Antenna& antenna);

}  // namespace pifa_fast
