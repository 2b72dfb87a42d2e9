// Small dense solves. Eigen is slow to compile, so only dense.cpp includes it.
#pragma once

#include "math/matrix.hpp"

namespace pifa_fast::detail {

/// A⁻¹B.
ComplexMatrix solve(const ComplexMatrix& a, const Matrix& b);
ComplexVector solve(const ComplexMatrix& a, const Vector& b);
Matrix solve(const Matrix& a, const Matrix& b);
/// Both are column-major, and A has `size` rows. B becomes A⁻¹B.
void solve_columns(std::size_t size, const ComplexVector& a, ComplexVector& b);

/// The unit eigenvector of a symmetric matrix's least eigenvalue.
Vector lowest_eigenvector(const Matrix& symmetric);
/// All of them, from the eigenvalue nearest to 0 outward.
std::vector<Vector> eigenvectors_by_magnitude(const Matrix& symmetric);

}  // namespace pifa_fast::detail
