// At fixed φ, E_θ and E_φ/cosθ are entire functions of sinθ that turn through at most k·reach
// radians. A few Chebyshev terms hold them to rounding, so a tile of the grid is a matrix product:
//   E[i, j] = Σ_n T_n(row i) · table[n, j].
// The table comes from the spectrum at the Chebyshev nodes, whatever the shape.
#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "math/bessel.hpp"
#include "math/chebyshev.hpp"
#include "radiation/angles.hpp"
#include "radiation/grid_kernels.hpp"
#include "radiation/radiate.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail {
namespace {

constexpr Extent largest_tile{1024, 256};

/// Cache-line aligned rows of zeros.
class Table {
 public:
  Table(std::size_t rows, std::size_t width)
      : stride_(round_up(width, RowProduct::padding) + line), storage_(rows * stride_ + line) {
    void* first = storage_.data();
    std::size_t space = storage_.size() * sizeof(double);
    data_ = static_cast<double*>(std::align(line * sizeof(double), 0, first, space));
  }

  double* row(std::size_t index) const { return data_ + index * stride_; }
  std::size_t stride() const { return stride_; }

 private:
  static constexpr std::size_t line = 8;  // an odd line in the stride spreads rows over the cache
  std::size_t stride_;
  std::vector<double> storage_;
  double* data_;
};

/// The rows of a tile, as weights of the Chebyshev terms.
struct RowWeights {
  double middle = 0, half_span = 0;  // of sinθ
  std::size_t terms = 0;
  std::vector<double> e_theta, e_phi;  // [rows, terms]

  RowWeights(const Values& theta, Range rows, double radians) {
    const ResolvedAngles polar(theta, rows);
    const std::vector<double>&sine = polar.sin, &cosine = polar.cos, &visible = polar.visible;
    const auto any = [&](auto test) { return std::any_of(sine.begin(), sine.end(), test); };
    const double low = any([](double s) { return s < -1e-15; }) ? -1 : 0;
    middle = (1 + low) / 2;
    half_span = (1 - low) / 2;
    terms = static_cast<std::size_t>(std::max(negligible_order(radians * half_span), 2));

    e_theta.resize(rows.size * terms);
    e_phi.resize(rows.size * terms);
    for (std::size_t i = 0; i < rows.size; ++i) {
      const double t = (sine[i] - middle) / half_span;
      double previous = visible[i] * t, chebyshev = visible[i];
      for (std::size_t n = i * terms; n < (i + 1) * terms; ++n) {
        e_theta[n] = chebyshev;
        e_phi[n] = chebyshev * cosine[i];
        previous = std::exchange(chebyshev, 2 * t * chebyshev - previous);
      }
    }
  }
};

void radiate_tile(const Source& source, const RowWeights& weights, const Values& phi,
                  double frequency, Range rows, Range columns, FieldOutput out) {
  const Spectrum& spectrum = *source.spectrum;
  const Complex factor = source.field_factor(frequency);
  const double scale = wavenumber(frequency) / spectrum.top();
  const std::size_t terms = weights.terms, width = 2 * columns.size;
  const ChebyshevGrid grid(terms);
  const ResolvedAngles azimuth(phi, columns);
  const std::size_t padded = azimuth.cos.size();
  Table at_theta(terms, 2 * padded), at_phi(terms, 2 * padded), table(terms, width);
  for (std::size_t n = 0; n < terms; ++n) {
    const double radius = scale * (weights.middle + weights.half_span * grid.node(n));
    spectrum.evaluate(FieldOnRing{azimuth.cos.data(),
                                  azimuth.sin.data(),
                                  padded,
                                  radius,
                                  {factor.real(), factor.imag(), at_theta.row(n), at_phi.row(n)}});
  }

  dispatch([&](auto path) {
    std::vector<double> fit(terms * terms);
    for (std::size_t n = 0; n < terms; ++n) {
      for (std::size_t j = 0; j < terms; ++j) fit[n * terms + j] = grid.weight(n, j);
    }
    const auto expand = [&](const Table& at_nodes, const std::vector<double>& row_weights,
                            Span<Complex> field) {
      multiply_rows(path, {fit.data(), terms, terms, at_nodes.row(0), at_nodes.stride(),
                           table.row(0), width, table.stride()});
      Complex* corner = field.data + rows.begin * phi.size() + columns.begin;
      multiply_rows(path, {row_weights.data(), rows.size, terms, table.row(0), table.stride(),
                           reinterpret_cast<double*>(corner), width, 2 * phi.size()});
    };
    expand(at_theta, weights.e_theta, out.e_theta);
    expand(at_phi, weights.e_phi, out.e_phi);
  });
}

}  // namespace

void radiate_grid(const Source& source, const Values& theta, const Values& phi, double frequency,
                  FieldOutput out) {
  const double radians = wavenumber(frequency) * source.spectrum->reach();
  // A table pays for itself only if it serves many more rows than it has.
  if (phi.size() < 32 || theta.size() < 4 * static_cast<std::size_t>(negligible_order(radians))) {
    return radiate_scattered(source, theta.repeated(1, phi.size()), phi.repeated(theta.size(), 1),
                             frequency, out);
  }
  parallel_tiles({theta.size(), phi.size()}, largest_tile, source.spectrum->nanoseconds() / 2,
                 [&](Range rows, Range columns) {
                   radiate_tile(source, RowWeights(theta, rows, radians), phi, frequency, rows,
                                columns, out);
                 });
}

}  // namespace pifa_fast::detail
