// At fixed φ, E_θ and E_φ/cosθ are entire functions of sinθ that turn through at most k·reach
// radians. A few Chebyshev terms hold them to rounding, so a tile of the grid is a matrix product:
//   E[i, j] = Σ_n T_n(row i) · table[n, j].
// The table comes from the spectrum at the Chebyshev nodes, whatever the shape.
#include <algorithm>
#include <vector>

#include "math/bessel.hpp"
#include "math/chebyshev.hpp"
#include "radiation/angles.hpp"
#include "radiation/radiate.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail {
namespace {

constexpr Extent largest_tile{1024, 256};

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
      chebyshev_values((sine[i] - middle) / half_span, terms, &e_theta[i * terms]);
      for (std::size_t n = i * terms; n < (i + 1) * terms; ++n) {
        e_theta[n] *= visible[i];
        e_phi[n] = e_theta[n] * cosine[i];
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
  Matrix at_theta(terms, 2 * padded), at_phi(terms, 2 * padded);
  for (std::size_t n = 0; n < terms; ++n) {
    const double radius = scale * (weights.middle + weights.half_span * grid.node(n));
    spectrum.evaluate(FieldOnRing{azimuth.cos.data(),
                                  azimuth.sin.data(),
                                  padded,
                                  radius,
                                  {factor.real(), factor.imag(), at_theta[n], at_phi[n]}});
  }

  dispatch([&](auto path) {
    const Matrix fit = grid.fit();
    const auto expand = [&](const Matrix& at_nodes, const std::vector<double>& row_weights,
                            Span<Complex> field) {
      const Matrix table = fit * at_nodes;
      Complex* corner = field.data + rows.begin * phi.size() + columns.begin;
      multiply_rows(path, {row_weights.data(), rows.size, terms, terms, table[0], table.stride(),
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
