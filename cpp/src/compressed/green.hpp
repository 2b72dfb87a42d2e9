// Blocks of entries of the fields' Green's functions, between any sources.
#pragma once

#include "compressed/green_kernels.hpp"
#include "compressed/sources.hpp"
#include "dielectric/volume_coupling.hpp"

namespace pifa_fast::detail::compressed {

/// [field][part]: a matrix [row, column] of each part that was asked for. Bound charge has the
/// static part alone.
using GreenBlocks = std::vector<std::array<Matrix, green_parts>>;

/// Some sources, with their supports as `green_means` takes them.
struct ColumnSupports {
  ColumnSupports(const Sources& all, const Selection& columns);

  Selection sources;
  std::vector<std::size_t> supports;
  std::size_t stride, shapes = 1;
  Vector numbers;
  std::vector<std::vector<std::size_t>> places;  // [field, column], in that kernel's result
};

/// The waves alone, at one wavenumber.
GreenBlocks wave_blocks(const Sources& sources, const Selection& rows, const ColumnSupports& others,
                        double k);

/// It holds each region's whole Neumann Green's function, so it is not kept for long.
class StaticGreen {
 public:
  explicit StaticGreen(const Sources& sources);

  /// With `wavenumber_of`, a row also gets the waves at the wavenumber of its support.
  GreenBlocks blocks(const Selection& rows, const ColumnSupports& others,
                     const std::function<double(std::size_t)>& wavenumber_of = {}) const;

  /// About 1/√K of a source with itself: the strength at which it stores a unit of energy.
  double natural_strength(const Field& field, const Source& source) const;

  /// Replaces the four-point means of 1/R with those of the dense matrix, where the supports are
  /// near. `means` is [own shape, other shape of 4, stride], and `others` rise.
  void mend_near(std::size_t own, bool image, const std::vector<std::size_t>& others, double* means,
                 std::size_t stride) const;

 private:
  void mend_pieces(std::size_t own, bool image, const std::vector<std::size_t>& others,
                   double* means, std::size_t stride) const;

  /// What tells whether two pieces are near, and which of them is the outer one.
  struct Reach {
    Box bounds;
    double square;
    std::size_t rank;
  };

  const Sources& sources_;
  std::vector<Reach> reaches_;  // by support. A voxel has none
  fullwave::VolumeCoupling volumes_;
  std::vector<std::size_t> volume_support_of_, support_of_volume_;
  std::vector<Matrix> neumann_;  // by region
};

}  // namespace pifa_fast::detail::compressed
