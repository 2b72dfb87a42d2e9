// Recursive skeletonisation of each field's Green's function. Seen from outside, all of a node's
// sources act as a few of them do, its skeleton. Those of two halves are the inputs of their
// parent. One set of skeletons serves every frequency of the mesh.
#pragma once

#include "compressed/sources.hpp"

namespace pifa_fast::detail::compressed {

/// An interpolative decomposition: some inputs are kept, and each other one is spread over those.
struct Interpolation {
  std::vector<std::size_t> order;  // of the inputs, the kept ones first
  Matrix shares;                   // [kept, other]

  std::size_t kept() const { return shares.rows(); }
  /// From strengths of the inputs to strengths of the kept ones.
  void gather(ConstBlock inputs, MatrixBlock out) const;
  /// Its transpose: from potentials at the kept ones to potentials at the inputs.
  void spread(ConstBlock potentials, MatrixBlock out) const;
};

struct Skeletons {
  Skeletons() = default;
  Skeletons(const Sources& sources, double tolerance);

  struct Node {
    Selection kept;
    std::vector<Interpolation> interpolations;  // by field
    /// By field: within a leaf, or between the skeletons of two halves.
    std::vector<Matrix> statics;
    /// By field: a matrix R such that |R·strengths| is the size of the skeleton's field outside.
    std::vector<Matrix> reaches;
  };
  std::vector<Node> nodes;
  std::vector<Vector> natural_strengths;  // [field, source]

  /// The sources that a node's block lies between.
  std::array<Selection, 2> sides_of(const Sources& sources, std::size_t node) const;
};

/// Chooses among columns of which `gram` is the Gram matrix, after each was multiplied by its
/// weight. A kept column's weight then grows by those that it stands for.
struct WeightedChoice {
  WeightedChoice(Matrix gram, const Vector& weights, double tolerance);

  Interpolation interpolation;
  Vector kept_weights;
  Matrix reach;
};

}  // namespace pifa_fast::detail::compressed
