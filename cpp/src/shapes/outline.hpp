// Where a plate ends. An edge computed in double precision, or rounded to single, is still on it.
#pragma once

#include <algorithm>
#include <cmath>

#include "pifa_fast/antenna.hpp"

namespace pifa_fast::detail {

/// The coordinates from just below 0 to just above `size`.
struct Reach {
  double low;
  double high;

  explicit Reach(double size)
      : low(-1e-12 * size),
        high(std::max(size * (1 + 1e-12), static_cast<double>(static_cast<float>(size)))) {}

  bool holds(double coordinate) const { return coordinate >= low && coordinate <= high; }
};

/// The y that the plate covers at x. It is empty, with high < low, beside the plate.
inline Reach reach_at(const Rectangle& plate, double x) {
  Reach reach(plate.length);
  if (!Reach(plate.width / 2).holds(std::abs(x))) reach.high = -infinity;
  return reach;
}

inline Reach reach_at(const Semicircle& plate, double x) {
  Reach reach(plate.radius);
  reach.high =
      reach.holds(std::abs(x)) ? std::sqrt((reach.high - x) * (reach.high + x)) : -infinity;
  return reach;
}

/// The distance from the short to the open end.
inline double resonant_length(const Plate& plate) {
  const auto* rectangle = std::get_if<Rectangle>(&plate);
  return rectangle ? rectangle->length : std::get<Semicircle>(plate).radius;
}

bool has_full_short(const Plate& plate);

/// From a point on the plate to the nearest point of the short.
double short_distance(const Plate& plate, double x, double y);

// These throw std::invalid_argument.
void require_length(const char* name, double value);
void require_full_short(const Plate& plate, const char* model);

/// The probe must have a radius and stand on the plate.
void validate_feed(const Antenna& antenna, const Feed& feed);

}  // namespace pifa_fast::detail
