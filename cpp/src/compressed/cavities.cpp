#include "compressed/cavities.hpp"

namespace pifa_fast::detail::compressed {
namespace {

// The Q goes as the inverse of the gap, until the dielectric's loss sets it. These have a factor
// of 1.
constexpr double plain_gap_in_wavelengths = 1.0 / 15, plain_tan_delta = 0.03;
constexpr double highest_factor = 15;

/// The axis that a piece faces, or 3.
std::size_t facing_axis(const fullwave::Piece& piece) {
  const Vec3 normal = cross(piece.axes[0], piece.axes[1]);
  std::size_t axis = 0;
  while (axis < 3 && std::abs(normal[axis]) < 0.9) ++axis;
  return axis;
}

struct GapFinder {
  const Sources& sources;
  std::vector<std::size_t> axes;  // that each support's metal faces

  /// Narrows `gap` to the nearest metal of the cluster that faces the support's middle.
  void narrow(std::size_t support, std::size_t cluster, double& gap) const {
    const Box& own = sources.supports[support].bounds;
    const std::size_t axis = axes[support];
    Box line{own.middle(), own.middle()};
    line.low[axis] -= gap, line.high[axis] += gap;
    const Cluster& others = sources.tree[cluster];
    if (distance(others.bounds, line) > 0) return;
    if (others.has_halves()) {
      for (const std::size_t half : others.halves) narrow(support, half, gap);
      return;
    }
    for (std::size_t i = others.members.begin; i < others.members.end(); ++i) {
      const Box& other = sources.supports[i].bounds;
      const double apart = -overlap(own, other, axis);
      if (axes[i] == axis && apart > 1e-6 * own.diagonal() && distance(other, line) == 0)
        gap = std::min(gap, apart);
    }
  }
};

}  // namespace

Vector cavity_factors(const Sources& sources) {
  const Mesh& mesh = sources.mesh;
  const std::size_t count = sources.supports.size();
  std::vector<std::size_t> axes(count, 3);
  Vector factors(count, 1), most(count, highest_factor);
  for (const fullwave::Patch& patch : mesh.patches) {
    for (std::size_t i = patch.pieces.begin; i < patch.pieces.end() && patch.metal; ++i)
      axes[sources.tree.place_of(i)] = facing_axis(mesh.pieces[i]);
  }
  for (const fullwave::DielectricRegion& region : mesh.regions) {
    const double tan_delta = -region.block.permittivity.imag() / region.block.permittivity.real();
    for (const std::size_t patch : region.patches) {
      const Range pieces = mesh.patches[patch].pieces;
      for (std::size_t i = pieces.begin; i < pieces.end(); ++i) {
        double& own = most[sources.tree.place_of(i)];
        own = std::clamp(plain_tan_delta / std::max(tan_delta, 1e-9), 1.0, own);
      }
    }
  }
  const GapFinder finder{sources, axes};
  const double plain_gap = plain_gap_in_wavelengths * mesh.fineness.wavelength();
  for (std::size_t i = 0; i < count; ++i) {
    if (axes[i] == 3) continue;
    double gap = plain_gap;
    if (mesh.on_infinite_ground && axes[i] == 2)
      gap = std::min(gap, sources.supports[i].bounds.high[2]);
    finder.narrow(i, ClusterTree::root, gap);
    factors[i] = std::min(plain_gap / gap, most[i]);
  }
  return factors;
}

}  // namespace pifa_fast::detail::compressed
