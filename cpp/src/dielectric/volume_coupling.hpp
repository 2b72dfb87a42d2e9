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

  /// Adds to the entries of these rows, up to and with their square on the diagonal.
  void add_rows(Range rows, const double* wavenumbers, Matrix& entries) const;

 private:
  /// A voxel, or a piece with a current.
  struct Carrier {
    std::array<Vec3, 4> points;
    Box bounds;
    std::vector<PointShare> shares;

    Carrier mirrored() const;
    PointCurrents below(std::size_t end_function) const;
  };
  using Near = std::map<std::size_t, PointTable>;

  void find_near(std::size_t voxel, std::size_t first_function);
  PointTable table(std::size_t own, const Carrier& moved, std::size_t other, bool image) const;

  const Mesh& mesh_;
  std::vector<Carrier> carriers_;          // the voxels first
  std::vector<std::array<Near, 2>> near_;  // [voxel][whether an image]: by each later carrier
};

}  // namespace pifa_fast::detail::fullwave
