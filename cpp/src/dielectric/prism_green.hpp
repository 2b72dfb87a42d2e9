// The Neumann Green's function of any prism, between patches of any shape and slant.
#pragma once

#include "dielectric/wall_elements.hpp"
#include "math/symmetric_factors.hpp"

namespace pifa_fast::detail::fullwave {

/// It keeps the walls' equations, so that a probe's patches cost only their own rows.
class PrismGreen {
 public:
  PrismGreen(const Mesh& mesh, const DielectricRegion& region);

  /// The region may have gained patches since.
  void add_potentials(const Mesh& mesh, const DielectricRegion& region, PatchPairs& pairs) const;

 private:
  /// Those slices that a mode takes to the walls, and [hat, such a slice] their fluxes.
  struct Fluxes {
    std::vector<std::size_t> slices;
    Matrix values;
  };
  struct Mode {
    std::size_t order;  // its half waves along z
    SymmetricFactors<double> factors;
    Fluxes fluxes;
  };

  Vector distances_to_walls(const std::vector<Slice>& slices, std::size_t first) const;
  Fluxes fluxes_of(const std::vector<Slice>& slices, const Vector& distances,
                   std::size_t order) const;
  /// [mode][kind, kind]: what the walls' term in that mode counts for, between two kinds of slice.
  std::vector<Matrix> mode_weights(const std::vector<const Slice*>& kinds) const;
  double decay(std::size_t order) const { return pi * static_cast<double>(order) / thickness_; }

  double thickness_;
  std::vector<Slice> slices_;
  WallElements walls_;
  std::vector<Mode> modes_;
};

}  // namespace pifa_fast::detail::fullwave
