// Which matrix a mesh gets, and the memory that its solve takes. See "Memory" in docs/large.md.
#pragma once

#include "mesh/mesh.hpp"
#include "mesh/plan.hpp"

namespace pifa_fast::detail::fullwave {

/// The mesher's time grows faster than its cells.
inline constexpr std::size_t most_unknowns = 1'000'000;

MeshCost cost_of(const Mesh& mesh);

bool is_compressed(const MeshCost& cost);
double dense_bytes(double unknowns);
/// With the waves at so many wavenumbers: 1 for a single frequency.
double compressed_bytes(const MeshCost& cost, std::size_t wavenumbers);
/// What a solved band keeps.
double response_bytes(const MeshCost& cost);
/// For a single frequency.
double least_bytes(const MeshCost& cost);
/// No mesh of more cells can fit.
std::size_t most_cells();

/// A feed map takes a dense matrix, whatever the mesh's size.
void require_room_for_map(const Mesh& mesh);

/// The modes, the bounds and free-form copper hold several whole matrices at once.
void require_room_for_matrices(const Mesh& mesh);

/// As "3.2 GB, and the memory limit is 1.5 GB".
std::string show_shortage(double bytes);

}  // namespace pifa_fast::detail::fullwave
