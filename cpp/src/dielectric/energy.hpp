// ∫f·f′ dV over each block, which its field stores and loses.
#pragma once

#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// B = ∫loop·f dV, as [loop, function].
struct LoopOverlaps {
  std::vector<std::size_t> loops;  // their functions
  Sparse entries;
};
LoopOverlaps loop_overlaps(const Mesh& mesh, const DielectricRegion& region);

/// Computes the rows that the dielectric regions lack.
void add_energies(Mesh& mesh);

/// The region's energy times `values`, whose rows are its basis functions.
Matrix energy_times(const DielectricRegion& region, const Matrix& values);

/// Adds a function's row of that energy, up to the diagonal, to a row of all functions.
void add_energy_row(const DielectricRegion& region, std::size_t function, double weight,
                    double* row);

}  // namespace pifa_fast::detail::fullwave
