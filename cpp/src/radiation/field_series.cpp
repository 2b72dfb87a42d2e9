#include "radiation/field_series.hpp"

#include "math/bessel.hpp"
#include "math/chebyshev.hpp"
#include "math/products.hpp"

namespace pifa_fast::detail {

SphereGrid::SphereGrid(double wavenumber, Vec3 phase_centre, double reach, bool hides_below)
    : k(wavenumber),
      centre(phase_centre),
      on_infinite_ground(hides_below),
      half(static_cast<std::size_t>(rough_order(k * reach)) + 2) {}

ResolvedAngles SphereGrid::turn() const {
  Vector steps(count());
  for (std::size_t i = 0; i < steps.size(); ++i)
    steps[i] = pi * static_cast<double>(i) / static_cast<double>(half);
  return {steps, {0, steps.size()}};
}

Matrix SphereGrid::fit() const {
  Matrix weights(terms(), count());
  weights.add(1 / static_cast<double>(half), harmonics(turn(), terms(), false).transposed());
  for (std::size_t j = 0; j < count(); ++j) weights[0][j] /= 2;
  return weights;
}

Matrix SphereGrid::unfolded(const Complex* samples, std::size_t component) const {
  Matrix whole = Matrix::unwritten(count(), 2 * count());
  for (std::size_t i = 0; i <= half; ++i) {
    const Complex* ring = samples + index(component, i, 0);
    std::copy_n(ring, count(), complex_row(whole, i));
    if (i % half == 0) continue;
    // (−θ, φ + π) is the same direction, with both unit vectors reversed.
    Complex* opposite = complex_row(whole, count() - i);
    for (std::size_t j = 0; j < half; ++j)
      opposite[j] = -ring[j + half], opposite[j + half] = -ring[j];
  }
  return whole;
}

Matrix harmonics(const ResolvedAngles& angles, std::size_t terms, bool hide) {
  Matrix values(angles.size, terms);
  for (std::size_t i = 0; i < angles.size; ++i) {
    double cos = values[i][0] = hide ? angles.visible[i] : 1, sin = 0;
    for (std::size_t n = 1; n < terms; n += 2) {
      values[i][n] = cos * angles.cos[i] - sin * angles.sin[i];
      values[i][n + 1] = sin = sin * angles.cos[i] + cos * angles.sin[i];
      cos = values[i][n];
    }
  }
  return values;
}

Field transverse_field(double k, const Complex* moment, double sin_theta, double cos_theta,
                       double sin_phi, double cos_phi) {
  const auto scaled = [size = k * free_space_impedance / (4 * pi)](Complex part) {
    return Complex(size * part.imag(), -size * part.real());
  };
  return {scaled(cos_theta * (cos_phi * moment[0] + sin_phi * moment[1]) - sin_theta * moment[2]),
          scaled(cos_phi * moment[1] - sin_phi * moment[0])};
}

FieldSeries::FieldSeries(const SphereGrid& sphere, const Complex* samples)
    : sphere_(sphere), sizes_(sphere.half) {
  const Matrix fit = sphere.fit();
  for (std::size_t c = 0; c < 2; ++c) {
    coefficients_[c] = fit * transpose_of<Complex>(fit * sphere.unfolded(samples, c));
    for (std::size_t i = 0; i < sphere.terms(); ++i) {
      for (std::size_t j = 0; j < 2 * sphere.terms(); ++j)
        sizes_[(j / 2 + 1) / 2] += std::abs(coefficients_[c][i][j]);
    }
  }
}

template <class Polar>
void FieldSeries::move_to_origin(const ResolvedAngles& down, Polar polar,
                                 const ResolvedAngles& round, Complex* e_theta,
                                 Complex* e_phi) const {
  const Vec3 wave = sphere_.k * sphere_.centre;
  if (length(wave) == 0) return;
  Vector phases(round.size);
  for (std::size_t j = 0; j < round.size; ++j) {
    phases[j] = down.sin[polar(j)] * (wave[0] * round.cos[j] + wave[1] * round.sin[j]) +
                down.cos[polar(j)] * wave[2];
  }
  const ResolvedAngles turns(phases, {0, round.size});
  for (Complex* row : {e_theta, e_phi}) {
    for (std::size_t j = 0; j < round.size; ++j) row[j] *= Complex(turns.cos[j], turns.sin[j]);
  }
}

void FieldSeries::grid(const Values& theta, const Values& phi, FieldOutput out) const {
  const auto prepare = [&](Range columns) {
    const Matrix round = harmonics({phi, columns}, sphere_.terms(), false);
    return std::array{transpose_of<Complex>(round * coefficients_[0]),
                      transpose_of<Complex>(round * coefficients_[1])};
  };
  const auto write = [&](const auto& tables, Range rows, Range columns) {
    const auto [down, at_nodes] = factored_harmonics(theta, rows);
    const std::size_t corner = rows.begin * phi.size() + columns.begin;
    Complex* const to[] = {out.e_theta.data + corner, out.e_phi.data + corner};
    for (std::size_t c = 0; c < 2; ++c) {
      const Matrix narrowed = at_nodes ? *at_nodes * tables[c] : Matrix();
      multiply_into(down, at_nodes ? narrowed : tables[c], 0, columns.size, to[c], phi.size());
    }
    if (length(sphere_.centre) == 0) return;
    const ResolvedAngles polar(theta, rows), azimuth(phi, columns);
    for (std::size_t i = 0; i < rows.size; ++i) {
      move_to_origin(
          polar, [i](std::size_t) { return i; }, azimuth, to[0] + i * phi.size(),
          to[1] + i * phi.size());
    }
  };
  parallel_tiles({theta.size(), phi.size()}, {96, 512},
                 std::max(5.0, 0.5 * static_cast<double>(sphere_.half)), prepare, write);
}

void FieldSeries::scattered(const Values& theta, const Values& phi, FieldOutput out) const {
  const std::size_t count = out.e_theta.size, terms = sphere_.terms();
  const Values all_theta = theta.size() == 1 ? theta.repeated(count, 1) : theta;
  const Values all_phi = phi.size() == 1 ? phi.repeated(count, 1) : phi;
  parallel_ranges(count, 96, 200 + 0.3 * static_cast<double>(terms * terms), [&](Range part) {
    const ResolvedAngles polar(all_theta, part), azimuth(all_phi, part);
    const Matrix down = harmonics(polar, terms, sphere_.on_infinite_ground),
                 round = harmonics(azimuth, terms, false);
    Complex* const to[] = {out.e_theta.data + part.begin, out.e_phi.data + part.begin};
    for (std::size_t c = 0; c < 2; ++c) {
      const Matrix meridians = round * coefficients_[c];
      for (std::size_t i = 0; i < part.size; ++i)
        to[c][i] =
            std::inner_product(down[i], down[i] + terms, complex_row(meridians, i), Complex());
    }
    move_to_origin(polar, [](std::size_t j) { return j; }, azimuth, to[0], to[1]);
  });
}

// Rows that lie close together are interpolated from a few nodes, if that is less work: the
// harmonics are then the product of both matrices. Over ±h, n nodes miss the m-th by
// 2(mh/2)ⁿ/n!.
std::pair<Matrix, std::optional<Matrix>> FieldSeries::factored_harmonics(const Values& theta,
                                                                         Range rows) const {
  const std::size_t terms = sphere_.terms();
  const bool hide = sphere_.on_infinite_ground;
  const ResolvedAngles polar(theta, rows);
  Vector angles;
  Interval span;
  for (std::size_t i = rows.begin; i < rows.end(); ++i) span.include(angles.emplace_back(theta[i]));
  Vector errors = sizes_;
  const double allowed = 1e-9 * *std::max_element(sizes_.begin(), sizes_.end());
  for (std::size_t n = 1; !span.empty() && n * (rows.size + terms) < rows.size * terms; ++n) {
    for (std::size_t m = 0; m < errors.size(); ++m)
      errors[m] *= static_cast<double>(m) * span.half() / static_cast<double>(2 * n);
    if (n < 2 || !(2 * std::accumulate(errors.begin(), errors.end(), 0.0) <= allowed)) continue;
    if (std::max(-span.low, span.high) > 100) break;  // where the nodes would be rounded
    const ChebyshevGrid grid(n);
    Matrix weights = grid.interpolation(span, angles.data(), rows.size);
    for (std::size_t i = 0; i < rows.size && hide; ++i) {
      for (std::size_t j = 0; j < n; ++j) weights[i][j] *= polar.visible[i];
    }
    const Vector nodes = grid.nodes(span);
    return {std::move(weights), harmonics({nodes, {0, n}}, terms, false)};
  }
  return {harmonics(polar, terms, hide), std::nullopt};
}

}  // namespace pifa_fast::detail
