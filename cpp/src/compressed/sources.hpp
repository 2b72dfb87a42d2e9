// M as a sum over a few scalar fields: M = Σ weight·SᵀKS + local terms. S is sparse, and takes the
// basis functions to the strengths of the field's elementary sources. K is the Green's function
// between those. Only K is ever approximated, so the charges round a loop still cancel exactly.
#pragma once

#include "compressed/cluster_tree.hpp"
#include "math/sparse_rows.hpp"
#include "mesh/mesh.hpp"

namespace pifa_fast::detail::compressed {

using fullwave::Mesh;

/// A piece or a voxel, as four points.
struct Support {
  static constexpr std::size_t count = 4;  // of points, and of shapes at most
  double points[3][count];
  /// [shape, point]. A piece's shapes are 1, u and v, and a voxel's are its points.
  double shapes[count][count];
  Box bounds;
  bool is_voxel;
  std::size_t index;  // in the mesh
};

/// One shape on one support. For bound charge, `shape` is a patch of the region.
struct Source {
  std::size_t support, shape, region = 0;

  auto key() const { return std::array{support, region, shape}; }
};

struct Field {
  /// The current has a field for each axis, and the bound charge one for each material.
  enum class Kind { charge, current, bound_charge };

  Kind kind;
  double image_sign;
  std::size_t material = 0;
  std::vector<Source> sources = {};             // by rising support
  SparseRows by_source = {}, by_function = {};  // S and Sᵀ

  bool has_waves() const { return kind != Kind::bound_charge; }
  bool holds_charges() const { return kind != Kind::current; }
  /// The sources on some supports.
  Range sources_on(Range supports) const;
};

/// Some sources of each field.
using Selection = std::vector<std::vector<std::size_t>>;

struct Sources {
  /// The mesh must outlive it.
  explicit Sources(const Mesh& mesh);

  const Mesh& mesh;
  ClusterTree tree;
  std::vector<Support> supports;  // in the tree's order
  std::vector<Field> fields;
  /// The regions of each dielectric material.
  std::vector<std::vector<std::size_t>> materials;

  Selection all_in(std::size_t cluster) const;
  /// In rising order.
  std::vector<std::size_t> supports_of(const Selection& chosen) const;
};

inline void make_set(std::vector<std::size_t>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

inline std::size_t place_in(const std::vector<std::size_t>& rising, std::size_t value) {
  return static_cast<std::size_t>(std::lower_bound(rising.begin(), rising.end(), value) -
                                  rising.begin());
}

/// The regions whose energies have one weight at every frequency.
std::vector<std::vector<std::size_t>> regions_by_material(const Mesh& mesh);

}  // namespace pifa_fast::detail::compressed
