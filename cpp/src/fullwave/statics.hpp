// The part of the equations that no frequency changes.
#pragma once

#include "math/matrix.hpp"
#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// The last rows of two symmetric matrices, with the images' share.
struct Statics {
  Range functions, pieces;
  Matrix inductance;  // [functions, all functions]: ∬f·f′/R
  Matrix potential;   // [pieces, all pieces]: the mean of 1/R

  /// Rows that do not start at 0 must be those of a probe, as `add_probe` appends them.
  Statics(const Mesh& mesh, std::size_t first_function, std::size_t first_piece);
};

}  // namespace pifa_fast::detail::fullwave
