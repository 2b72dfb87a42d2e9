// The fewest columns of a matrix A that span the others, from a pivoted Cholesky factorisation of
// AᵀA. That squares the condition, so it resolves 1e-7 of the largest column and no less.
#pragma once

#include "math/products.hpp"

namespace pifa_fast::detail {

/// A[:, order] ≈ Q·factor, where Q has orthonormal columns.
struct PivotedColumns {
  std::vector<std::size_t> order;  // the chosen ones first
  Matrix factor;                   // [chosen, column in that order], upper triangular

  /// It stops when no column has more than `tolerance` left. Only the upper half of AᵀA is read.
  PivotedColumns(Matrix gram, double tolerance, std::size_t most = -std::size_t{1});

  std::size_t rank() const { return factor.rows(); }
  /// [chosen, other]: each other column as a sum of the chosen ones.
  Matrix interpolation() const;
};

/// The upper half of AᵀA.
Matrix gram_of(ConstBlock columns);

/// Turns `values` into U⁻¹·values, for an upper triangular U.
void divide_by_upper(ConstBlock upper, MatrixBlock values);

}  // namespace pifa_fast::detail
