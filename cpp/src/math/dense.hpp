// Small dense solves. Eigen is slow to compile, so only dense.cpp includes it.
#pragma once

#include "math/matrix.hpp"

namespace pifa_fast::detail {

/// A⁻¹B.
ComplexMatrix solve(const ComplexMatrix& a, const Matrix& b);
ComplexVector solve(const ComplexMatrix& a, const Vector& b);
Matrix solve(const Matrix& a, const Matrix& b);

/// The unit eigenvector of a symmetric matrix's least eigenvalue.
Vector lowest_eigenvector(const Matrix& symmetric);

}  // namespace pifa_fast::detail
