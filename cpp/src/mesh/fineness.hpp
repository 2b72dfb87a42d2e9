// The rules of the cells' sizes. See "The mesh" in docs/full-wave.md.
#pragma once

#include <cmath>

#include "pifa_fast/constants.hpp"

namespace pifa_fast::detail::fullwave {

// Cells in a wavelength. A gap between sheets resonates sharply, and needs more.
inline constexpr double cells_in_open = 10, cells_in_gap = 16;
// The first cell, over the distance to the next feature.
inline constexpr double first_at_open_edge = 0.1, first_at_solid_edge = 0.3, first_at_bend = 0.6;
// The local size rises by this much for each unit of distance: neighbours differ by e to this
// power.
inline constexpr double size_slope = 1.25;
// A sheet that faces an edge sees a blurred copy of its charge, and needs more than the slope
// gives.
inline constexpr double across_gap = 0.7;

/// The local size at the edge of a first cell of that width.
inline double local_size(double first) { return first * size_slope / std::expm1(size_slope); }

struct Fineness {
  double frequency;   // the highest
  double refine = 1;  // divides every cell's size

  double wavelength() const { return speed_of_light / frequency; }
  /// How far so many cells reach from an edge with this local size.
  double depth_of(double cells, double size) const {
    return size * std::expm1(size_slope * cells / refine) / size_slope;
  }
};

enum class Surface { metal, bare_faces, seams };

}  // namespace pifa_fast::detail::fullwave
