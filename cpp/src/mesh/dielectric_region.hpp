// The polarisation current in a block. See "Dielectrics" in docs/full-wave.md.
#pragma once

#include <memory>

#include "math/symmetric_rows.hpp"
#include "mesh/conductors.hpp"
#include "mesh/local_function.hpp"
#include "mesh/permittivity.hpp"

namespace pifa_fast::detail::fullwave {

class PrismGreen;
class VoxelColumns;

/// A part of a block in which the current is linear, as the box with its centroid and second
/// moments. Four points carry that current, exactly up to its own second moments.
struct Voxel {
  Vec3 centre, size;  // the size is along the frame's axes
  Frame frame;
  double volume;
  std::vector<SampledFunction> locals = {};

  /// From the centre, in the frame's axes: every second point of the 2 × 2 × 2 Gauss rule.
  Vec3 offset(std::size_t point) const {
    const double x = point & 1 ? -1 : 1, y = point & 2 ? -1 : 1;
    return 1 / std::sqrt(12.0) * Vec3{x * size[0], y * size[1], x * y * size[2]};
  }
  Vec3 point(std::size_t index) const { return centre + frame.turned(offset(index)); }
  Box bounds() const {
    const Box turned = Frame{0, 0, frame.cos, frame.sin}.outer(Box{-0.5 * size, 0.5 * size});
    return {centre + turned.low, centre + turned.high};
  }
};

struct DielectricRegion {
  /// A function that takes 1 A from one of `patches` to another, or that goes round a solenoidal
  /// loop.
  struct VolumeFunction {
    std::size_t function;
    bool is_loop;
    std::size_t from = 0, to = 0;
  };

  Dielectric block;
  std::array<std::size_t, 3> counts = {};  // of the grid that cuts it into voxels
  std::shared_ptr<const VoxelColumns> columns = {};
  Range voxels = {};                       // of the mesh, column by column
  std::vector<std::size_t> patches = {};   // of the mesh: all that lie on the block or in it
  std::vector<VolumeFunction> basis = {};  // by rising function
  /// ∫f·f′ dV, whose rows are those of `basis`. Only a mesh that is about to be solved has it.
  std::vector<std::shared_ptr<const SymmetricRows>> energy = {};
  std::shared_ptr<const PrismGreen> green = {};  // if the energy needed one

  Outline outline() const {
    return block.outline.empty() ? Outline{ring_round(block.box)} : block.outline;
  }
  /// How far off a wall its cells may be. Those of an arc cut across its corners.
  double wall_tolerance() const {
    const double size = block.box.diagonal();
    return block.outline.empty() ? 1e-9 * size : std::clamp(5e-6, 1e-6 * size, 1e-3 * size);
  }
  /// M gains this times the energy.
  Complex energy_weight(double k) const { return -4 * pi / (permittivity_at(block, k) - 1.0); }
};

}  // namespace pifa_fast::detail::fullwave
