#include "pifa_fast/field.hpp"

#include <algorithm>
#include <cmath>

#include "radiation/angles.hpp"
#include "runtime/errors.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast {
namespace {

using detail::Range;

constexpr double root_half = 0.70710678118654752440;

template <class Body>
void for_each_range(FieldInput field, std::initializer_list<std::size_t> out_sizes, Body&& body) {
  detail::require_size("e_phi", field.e_phi.size, field.e_theta.size);
  for (std::size_t size : out_sizes) detail::require_size("out", size, field.e_theta.size);
  detail::parallel_ranges(field.e_theta.size, 16384, 4, body);
}

/// Calls body(i, E_θ, E_φ) for each direction.
template <class Body>
void for_each_field(FieldInput field, std::initializer_list<std::size_t> out_sizes, Body&& body) {
  for_each_range(field, out_sizes, [&](Range task) {
    for (std::size_t i = task.begin; i < task.end(); ++i) {
      body(i, field.e_theta.data[i], field.e_phi.data[i]);
    }
  });
}

Complex times_j(Complex z) { return {-z.imag(), z.real()}; }
double squared(Complex z) { return z.real() * z.real() + z.imag() * z.imag(); }

}  // namespace

void directivity(FieldInput field, double power, Span<double> out) {
  detail::require(power > 0, "the radiated power",
                  "positive to give a directivity (is the feed on the short?)", power);
  for_each_field(field, {out.size}, [&](std::size_t i, Complex e_theta, Complex e_phi) {
    out.data[i] = 2 * pi / free_space_impedance * (squared(e_theta) + squared(e_phi)) / power;
  });
}

void circular_components(FieldInput field, Span<Complex> rhcp, Span<Complex> lhcp) {
  for_each_field(field, {rhcp.size, lhcp.size}, [&](std::size_t i, Complex e_theta, Complex e_phi) {
    rhcp.data[i] = root_half * (e_theta + times_j(e_phi));
    lhcp.data[i] = root_half * (e_theta - times_j(e_phi));
  });
}

// With |E_R|² − |E_L|² = 2 Im(E_θ E_φ*) nothing cancels, however nearly linear the field.
void axial_ratio(FieldInput field, Span<double> out) {
  for_each_field(field, {out.size}, [&](std::size_t i, Complex e_theta, Complex e_phi) {
    const double size = std::max({std::abs(e_theta.real()), std::abs(e_theta.imag()),
                                  std::abs(e_phi.real()), std::abs(e_phi.imag())});
    const Complex a = e_theta / size, b = e_phi / size;
    const double sum = std::sqrt(squared(a + times_j(b))) + std::sqrt(squared(a - times_j(b)));
    const double ratio = sum * sum / (4 * std::abs(a.imag() * b.real() - a.real() * b.imag()));
    out.data[i] = ratio < 1 ? 1 : ratio;
  });
}

void ludwig3_components(FieldInput field, const Values& phi, Span<Complex> co,
                        Span<Complex> cross) {
  detail::require_one_or("phi", phi.size(), field.e_theta.size);
  for_each_range(field, {co.size, cross.size}, [&](Range task) {
    detail::for_each_piece(task, 1024, [&](Range part) {
      const detail::ResolvedAngles azimuth(phi, part);
      for (std::size_t j = 0, i = part.begin; j < part.size; ++j, ++i) {
        const Complex e_theta = field.e_theta.data[i], e_phi = field.e_phi.data[i];
        co.data[i] = azimuth.sin[j] * e_theta + azimuth.cos[j] * e_phi;
        cross.data[i] = azimuth.cos[j] * e_theta - azimuth.sin[j] * e_phi;
      }
    });
  });
}

}  // namespace pifa_fast
