#include "fullwave/reduced_equations.hpp"

#include "math/products.hpp"
#include "math/update_kernels.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// In tolerances, of the currents' norm: the most that the minor basis vectors may carry.
constexpr double spurious_amplitude = 90;

/// The rows are DU and U⁻ᵀb, so a_i = (b_i − Σ_{j>i} (DU)_ij·a_j)/D_i. The registers run along j.
void substitute_back(ReducedSolution& found, std::size_t ports) {
  const std::size_t size = found.amplitudes.rows();
  parallel_ranges(ports, 4, static_cast<double>(size * size), [&](Range some) {
    Vector re(size), im(size);
    for (std::size_t port = some.begin; port < some.end(); ++port) {
      for (std::size_t i = found.used; i-- > 0;) {
        const double *by_re = found.rows[2 * i], *by_im = found.rows[2 * i + 1];
        double sum_re = by_re[size + port], sum_im = by_im[size + port];
        for (std::size_t j = found.used; --j > i;) {
          sum_re -= by_re[j] * re[j] - by_im[j] * im[j];
          sum_im -= by_re[j] * im[j] + by_im[j] * re[j];
        }
        const Complex inverse = found.inverse_pivots[i];
        re[i] = sum_re * inverse.real() - sum_im * inverse.imag();
        im[i] = sum_re * inverse.imag() + sum_im * inverse.real();
      }
      for (std::size_t i = 0; i < size; ++i)
        complex_row(found.amplitudes, i)[port] = {re[i], im[i]};
    }
  });
}

}  // namespace

// The reduced system can have spurious resonances. They are very narrow, since they are hardly
// excited, and in them the last basis vectors get large amplitudes. The leading rows of the factors
// belong to the leading vectors alone, so the basis is truncated until that ends.
ReducedSolution ReducedEquations::solved(const ComplexVector& weights, std::size_t fewest) const {
  ReducedSolution found{size(), Matrix::unwritten(2 * size(), terms.columns()),
                        ComplexVector(2 * size()), Matrix::unwritten(size(), 2 * ports)};
  double* inverses = reinterpret_cast<double*>(found.inverse_pivots.data());
  dispatch([&](auto path) {
    factor_reduced(
        path, {terms[0], reinterpret_cast<const double*>(weights.data()), weights.size(), size(),
               terms.stride(), terms.columns(), found.rows[0], inverses, inverses + 2 * size()});
  });
  for (;; found.used -= std::max<std::size_t>(std::min(ports, found.used - fewest) / 2, 1)) {
    substitute_back(found, ports);
    bool is_spurious = false;
    for (std::size_t port = 0; port < ports; ++port) {
      double all = 0, minor = 0;
      for (std::size_t i = 0; i < found.used; ++i) {
        const double square = std::norm(complex_row(found.amplitudes, i)[port]);
        all += square, minor += i < fewest ? 0 : square;
      }
      is_spurious |= minor > std::pow(spurious_amplitude * tolerance, 2) * all;
    }
    if (!is_spurious) return found;
  }
}

double ReducedEquations::quadratic_form(std::size_t term, const ComplexVector& amplitudes) const {
  double sum = 0;
  for (std::size_t i = 0; i < size(); ++i) {
    const double* row = terms[i * term_count + term];
    Complex right = row[i] / 2 * amplitudes[i];
    for (std::size_t j = i + 1; j < size(); ++j) right += row[j] * amplitudes[j];
    sum += 2 * (amplitudes[i].real() * right.real() + amplitudes[i].imag() * right.imag());
  }
  return sum;
}

Matrix ReducedEquations::summed(const Vector& weights) const {
  Matrix sum(size(), size());
  for (std::size_t i = 0; i < size(); ++i) {
    for (std::size_t term = 0; term < term_count; ++term)
      add_multiple(sum[i] + i, weights[term], terms[i * term_count + term] + i, size() - i);
  }
  mirror_upper<double>(sum);
  return sum;
}

ComplexVector ReducedSolution::reactions() const {
  const std::size_t size = amplitudes.rows(), ports = amplitudes.columns() / 2;
  ComplexVector sums(ports * ports), driven(ports);
  for (std::size_t i = 0; i < used; ++i) {
    for (std::size_t p = 0; p < ports; ++p)
      driven[p] = {rows[2 * i][size + p], rows[2 * i + 1][size + p]};
    for (std::size_t p = 0; p < ports; ++p) {
      const Complex scaled = driven[p] * inverse_pivots[i];
      for (std::size_t q = 0; q <= p; ++q) sums[p * ports + q] += scaled * driven[q];
    }
  }
  for (std::size_t p = 0; p < ports; ++p) {
    for (std::size_t q = 0; q < p; ++q) sums[q * ports + p] = sums[p * ports + q];
  }
  return sums;
}

}  // namespace pifa_fast::detail::fullwave
