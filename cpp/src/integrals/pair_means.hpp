// The means of 1/R over two pieces.
#pragma once

#include <array>

#include "mesh/piece.hpp"

namespace pifa_fast::detail::fullwave {

/// [a][b]: weighted by the a-th of (1, u, v) on the outer piece and the b-th on the inner, where
/// u and v run along a piece's axes from its centre.
using PairMeans = std::array<std::array<double, 3>, 3>;

/// The inner integral has a closed form, and the outer takes more points the nearer it is.
/// It is most accurate if the inner piece is the larger. A wire is inner only to other wires.
std::vector<PairMeans> pair_means(const Piece* const* outer, std::size_t count, const Piece& inner);

/// A piece is outer to all that come after it: the new before the old, wires, and then the small.
std::vector<std::size_t> outer_first(const std::vector<Piece>& pieces, std::size_t first_piece);

}  // namespace pifa_fast::detail::fullwave
