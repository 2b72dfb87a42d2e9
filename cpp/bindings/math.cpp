// Bound so that the tests can hold them against scipy and mpmath.
#include "bindings.hpp"
#include "math/bessel.hpp"
#include "math/quadrature.hpp"
#include "math/symmetric_factors.hpp"
#include "math/tile_factors.hpp"
#include "math/trig_integrals.hpp"
#include "runtime/errors.hpp"

namespace pifa_fast::bindings {
namespace {

template <class Scalar>
using RowMajor = py::array_t<Scalar, py::array::c_style>;

/// Calls solve(rows) on a copy of the columns, and returns that.
template <class Scalar, class Solve>
py::array_t<Scalar> solved_by(const RowMajor<Scalar>& matrix, const RowMajor<Scalar>& columns,
                              Solve&& solve) {
  using namespace detail;
  if (matrix.ndim() != 2 || columns.ndim() != 2 || matrix.shape(0) != matrix.shape(1) ||
      matrix.shape(0) != columns.shape(0)) {
    throw std::invalid_argument("the matrix must be square, and as tall as the columns");
  }
  const auto size = static_cast<std::size_t>(matrix.shape(0)),
             count = static_cast<std::size_t>(columns.shape(1));
  Matrix rows(size, doubles_in<Scalar> * count);
  for (std::size_t i = 0; i < size; ++i)
    std::copy_n(columns.data() + i * count, count, row_of<Scalar>(rows, i));
  solve(rows);
  py::array_t<Scalar> solution({size, count});
  for (std::size_t i = 0; i < size; ++i)
    std::copy_n(row_of<Scalar>(rows, i), count, solution.mutable_data() + i * count);
  return solution;
}

/// It reads the upper triangle.
template <class Scalar>
py::array_t<Scalar> solve_symmetric(const RowMajor<Scalar>& matrix,
                                    const RowMajor<Scalar>& columns) {
  using namespace detail;
  return solved_by<Scalar>(matrix, columns, [&](Matrix& rows) {
    const std::size_t size = rows.rows();
    Matrix upper = Matrix::unwritten(size, doubles_in<Scalar> * size);
    for (std::size_t i = 0; i < size; ++i) {
      const std::size_t first = i - std::min(i, SymmetricFactors<Scalar>::margin);
      std::copy_n(matrix.data() + i * size + first, size - first, row_of<Scalar>(upper, i) + first);
    }
    SymmetricFactors<Scalar>(std::move(upper)).solve(rows);
  });
}

/// With the factors of a sweep, in doubles. It reads the lower triangle.
py::array_t<double> solve_in_tiles(const RowMajor<double>& matrix,
                                   const RowMajor<double>& columns) {
  return solved_by<double>(matrix, columns, [&](detail::Matrix& rows) {
    const double* first = matrix.data();
    detail::TileFactors<double>({}, rows.rows(), [&](std::size_t i, double* out) {
      std::copy_n(first + i * rows.rows(), i + 1, out);
    }).solve(rows);
  });
}

}  // namespace
}  // namespace pifa_fast::bindings

void pifa_fast::bindings::bind_math(py::module_& module) {
  module.def("solve_real_symmetric", &solve_symmetric<double>, "matrix"_a, "columns"_a);
  module.def("solve_complex_symmetric", &solve_symmetric<Complex>, "matrix"_a, "columns"_a);
  module.def("solve_in_tiles", &solve_in_tiles, "matrix"_a, "columns"_a);
  static constexpr auto within = [](const char* name, auto value, int lowest) {
    detail::require(value >= lowest && value <= 1000, name, "a valid argument up to 1000", value);
    return value;
  };
  module.def(
      "bessel_j",
      [](int n, double x) { return detail::bessel_j(within("n", n, 0), within("x", x, 0)); }, "n"_a,
      "x"_a);
  module.def(
      "bessel_j_derivative_zero",
      [](int n, int m) {
        return detail::bessel_j_derivative_zero(within("n", n, 1), within("m", m, 1));
      },
      "n"_a, "m"_a);
  module.def(
      "negligible_order", [](double x) { return detail::negligible_order(within("x", x, 0)); },
      "x"_a);
  module.def(
      "sici",
      [](double x) {
        detail::require_positive("x", x);
        const detail::TrigIntegrals integrals = detail::trig_integrals(x);
        return std::pair(integrals.si, integrals.ci);
      },
      "x"_a);
  module.def(
      "gauss_legendre",
      [](int count) {
        std::vector<std::pair<double, double>> rule;
        for (const auto& node : detail::gauss_legendre(within("count", count, 1))) {
          rule.emplace_back(node.x, node.weight);
        }
        return rule;
      },
      "count"_a);
}
