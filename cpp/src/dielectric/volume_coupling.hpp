// k²∬f·f′G between a voxel and any other voxel or piece, each as four points.
#pragma once

#include "integrals/wave_kernels.hpp"
#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// [p][q]: what stands for 1/R between a point of a voxel and one of something else.
using PointTable = std::array<std::array<double, 4>, 4>;

class VolumeCoupling {
 public:
  /// For the functions from `first_function` on. The mesh must outlive it.
  VolumeCoupling(const Mesh& mesh, std::size_t first_function);

  /// A carrier is a voxel, or a piece with a current. Its shares are by rising function.
  std::size_t carrier_count() const { return carriers_.size(); }
  const std::vector<PointShare>& shares_of(std::size_t carrier) const {
    return carriers_[carrier].shares;
  }

  /// Adds to the rows of some of a carrier's shares, in the columns before `end`.
  void add_to_rows(std::size_t carrier, Range shares, const WaveTerms& terms, double* const* rows,
                   std::size_t end) const;

 private:
  struct Carrier {
    std::array<Vec3, 4> points;
    Box bounds;
    std::vector<PointShare> shares;

    Carrier mirrored() const;
    PointCurrents currents(Range some_shares) const;
  };
  using Near = std::vector<std::pair<std::size_t, PointTable>>;  // by other carrier

  void find_near(std::size_t voxel, std::size_t first_function);

  const Mesh& mesh_;
  std::vector<Carrier> carriers_;          // the voxels first
  std::vector<std::array<Near, 2>> near_;  // [carrier][whether an image]
};

}  // namespace pifa_fast::detail::fullwave
