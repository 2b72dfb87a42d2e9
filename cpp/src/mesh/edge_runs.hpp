// The open edge of each cell, and its cross-section.
#pragma once

#include "mesh/metal_planes.hpp"
#include "section/edge_section.hpp"

namespace pifa_fast::detail::fullwave {

/// Open sides of one patch that follow each other and turn gently.
struct EdgeRun {
  std::size_t patch;
  Vec3 middle, along, outward;
  double length, depth;

  Between span() const { return {-length / 2, length / 2}; }
};

std::vector<EdgeRun> edge_runs(const Mesh& mesh, const MetalPlanes& planes);

/// Of the blocks, at a point that is on none of their faces.
Complex permittivity_near(const Mesh& mesh, Vec3 point);

/// The mean of those on the two faces of a run's cell.
Complex permittivity_beside(const Mesh& mesh, const MetalPlanes& planes, const EdgeRun& run);

/// The most of the gap between two layers that their foils are taken to fill.
inline constexpr double fullest_gap = 0.7;

/// Downward and upward. On a dielectric's outer face a foil grows outward, and elsewhere both ways.
inline std::array<double, 2> foil_growth(double thickness, bool filled_below, bool filled_above) {
  const double shift = (filled_below - filled_above) * thickness / 2;
  return {thickness / 2 - shift, thickness / 2 + shift};
}

/// The same at a point of a patch, against the normal and along it.
std::array<double, 2> growth_of(const Mesh& mesh, const Patch& patch, Vec3 point, Vec3 normal);

/// The coat that lies on this side of a point of a horizontal face, or one of no thickness.
Stratum coat_at(const Mesh& mesh, Vec3 point, bool above);

struct RunSection {
  EdgeSection section;
  std::vector<std::size_t> patches;  // of all the cells across the strip
  std::vector<double> depths = {};
};

/// It has no patches at a hole that is smaller than the run's cell.
RunSection section_through(const Mesh& mesh, const MetalPlanes& planes, const EdgeRun& run);

}  // namespace pifa_fast::detail::fullwave
