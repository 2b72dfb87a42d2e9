#include "freeform/fold.hpp"

#include "math/symmetric_factors.hpp"

namespace pifa_fast::detail::freeform {
namespace {

/// On and above the diagonal. With R = SᵀS + loss, no search can find a current that gains power.
ComplexMatrix impedances(const fullwave::MomentMatrices& matrices, const Folding& folding,
                         const Matrix& radiation, double k) {
  const fullwave::Mesh& mesh = matrices.mesh();
  ComplexMatrix ohms{Matrix::unwritten(mesh.functions, mesh.functions),
                     Matrix::unwritten(mesh.functions, mesh.functions)};
  matrices.write(folding.resistance, k, ohms.re);
  matrices.write({1, 0, 0}, k, ohms.im);
  add_upper_product(ohms.re, 1, transposed(radiation), radiation);
  for (std::size_t port = 0; port < mesh.ports.size(); ++port) {
    if (port == folding.feed) continue;
    for (const Entry& one : mesh.ports[port]) {
      for (const Entry& other : mesh.ports[port]) {
        const Complex more = one.value * other.value * folding.terminations[port];
        ohms.re[one.row][other.row] += more.real(), ohms.im[one.row][other.row] += more.imag();
      }
    }
  }
  return ohms;
}

}  // namespace

Matrix folded(const fullwave::MomentMatrices& matrices, const Folding& folding, double k) {
  const KeepAwake helpers;
  const std::size_t size = matrices.mesh().functions;
  const Matrix radiation = matrices.radiation(k, {folding.top});
  const ComplexMatrix ohms = impedances(matrices, folding, radiation, k);
  Vector drive(size);
  for (const Entry& entry : matrices.mesh().ports[folding.feed]) drive[entry.row] += entry.value;

  // The feed and the far field's rows follow the functions.
  const auto element = [&](std::size_t one, std::size_t other) -> Complex {
    const auto [low, high] = std::minmax(one, other);
    if (high < size) return ohms(low, high);
    return low >= size ? 0 : high == size ? drive[low] : radiation[high - size - 1][low];
  };
  const auto block = [&](const std::vector<std::size_t>& rows,
                         const std::vector<std::size_t>& columns, bool only_upper = false) {
    Matrix made(rows.size(), 2 * columns.size());
    parallel_ranges(rows.size(), 32, 3 * static_cast<double>(columns.size()), [&](Range some) {
      for (std::size_t j = 0; j < columns.size(); j += 32) {
        for (std::size_t i = some.begin; i < some.end(); ++i) {
          const std::size_t end = std::min(j + 32, columns.size());
          for (std::size_t n = only_upper ? std::max(i, j) : j; n < end; ++n)
            complex_row(made, i)[n] = element(rows[i], columns[n]);
        }
      }
    });
    return made;
  };

  std::vector<bool> is_kept(size);
  for (const std::size_t function : folding.kept) is_kept[function] = true;
  std::vector<std::size_t> fixed, columns = folding.kept;
  for (std::size_t function = 0; function < size; ++function) {
    if (!is_kept[function]) fixed.push_back(function);
  }
  columns.push_back(size);
  std::vector<std::size_t> rows = columns;
  for (std::size_t row = 0; row < radiation.rows(); ++row) rows.push_back(size + 1 + row);

  const SymmetricFactors<Complex> factors(block(fixed, fixed, true));
  Matrix border = block(fixed, rows);
  factors.down(border);
  Matrix scaled = copy_of(ConstBlock(border).columns_in({0, 2 * columns.size()}));
  factors.scale(scaled);
  Matrix complement = block(rows, columns);
  add_product(complement, -1, as_complex(transposed(border)), scaled);
  return complement;
}

}  // namespace pifa_fast::detail::freeform
