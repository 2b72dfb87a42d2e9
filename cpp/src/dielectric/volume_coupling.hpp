// k²∬f·f′G between a voxel and any other voxel or piece, each as four points.
#pragma once

#include "integrals/wave_kernels.hpp"
#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// [p][q]: what stands for 1/R between a point of a voxel and one of something else.
using PointTable = std::array<std::array<double, 4>, 4>;

/// Floats hold the points as offsets from here.
inline Vec3 wave_origin(const Mesh& mesh) {
  const Vec3 first = mesh.pieces[0].centre;
  return {first[0], first[1], mesh.on_infinite_ground ? 0 : first[2]};
}

class VolumeCoupling {
 public:
  /// For the functions from `first_function` on. The mesh must outlive it.
  VolumeCoupling(const Mesh& mesh, std::size_t first_function);

  /// A support is a voxel, or a piece with a current. Its local functions are by rising function.
  std::size_t support_count() const { return supports_.size(); }
  const std::vector<SampledFunction>& locals_of(std::size_t support) const {
    return supports_[support].locals;
  }

  /// Of a support that is no voxel.
  std::size_t piece_of(std::size_t support) const { return pieces_[support - mesh_.voxels.size()]; }

  using Near = std::vector<std::pair<std::size_t, PointTable>>;  // by other support
  const Near& near_to(std::size_t support, bool image) const { return near_[support][image]; }

  /// Adds to the rows of some of a support's local functions, in the columns before `end`.
  /// It needs room for every support.
  void add_to_rows(std::size_t support, Range locals, const WaveTerms& terms, Waves* const* rows,
                   std::size_t end, PointWaves* room) const;

 private:
  struct Support {
    std::array<Vec3, 4> points;
    Box bounds;
    std::vector<SampledFunction> locals;
  };

  void round_currents();
  void find_near(std::size_t voxel, std::size_t first_function);

  const Mesh& mesh_;
  std::vector<WavePoints> points_;  // of each support
  std::vector<unsigned> lowest_;    // each one's first function
  std::vector<PointMoments> moments_;
  std::vector<PointColumn> columns_;  // of each function
  std::vector<Support> supports_;     // the voxels first
  std::vector<std::size_t> pieces_;
  std::vector<std::array<Near, 2>> near_;  // [support][whether an image]
};

}  // namespace pifa_fast::detail::fullwave
