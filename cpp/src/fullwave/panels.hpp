// M less its static potentials and its local terms. Those hold what must cancel to rounding round a
// loop of current, so floats hold the rest well enough.
#pragma once

#include <memory>

#include "integrals/wave_kernels.hpp"
#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// Some rows, up to and with their square on the diagonal.
struct Panel {
  Range rows;
  std::shared_ptr<float[]> all;  // of the panels that were filled with it
  std::size_t first, entry_size;

  std::size_t stride() const { return rows.end() * entry_size + 16; }
  float* at(std::size_t row, std::size_t column) const {
    return all.get() + first + (row - rows.begin) * stride() + column * entry_size;
  }
};

/// For many borders of one mesh and band: the potentials between its own pieces, row by row.
using KeptPotentials = std::vector<Lazy<std::vector<Waves>>>;

/// The rows that the static inductance has.
std::vector<Panel> fill_panels(const Mesh& mesh, const SymmetricRows& inductance,
                               const WaveTerms& terms, const KeptPotentials* kept = nullptr);

}  // namespace pifa_fast::detail::fullwave
