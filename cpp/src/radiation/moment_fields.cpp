#include "radiation/moment_fields.hpp"

#include "math/bessel.hpp"

namespace pifa_fast::detail {
namespace {

Vector wave_weights(double radians, std::size_t count) {
  Vector weights(count);
  bessel_j_orders(radians, count, weights.data());
  for (std::size_t n = 1; n < count; ++n) weights[n] *= n % 4 < 2 ? 2 : -2;
  return weights;
}

/// Bit i of an index marks the sum over axis i's odd orders, and afterwards its negative side.
void unfold_octants(Complex (&sums)[8][3]) {
  for (const std::size_t bit : {1u, 2u, 4u}) {
    for (std::size_t even = 0; even < 8; ++even) {
      for (std::size_t axis = 0; axis < 3 && !(even & bit); ++axis) {
        const Complex odd(-sums[even | bit][axis].imag(), sums[even | bit][axis].real());
        sums[even | bit][axis] = sums[even][axis] - odd;
        sums[even][axis] += odd;
      }
    }
  }
}

}  // namespace

MomentFields::MomentFields(const CurrentMoments& currents, const SphereGrid& sphere)
    : sphere_(sphere), steps_(sphere.turn()), rings_(sphere.half / 2 + 1) {
  const Box& bounds = currents.bounds();
  const Vec3 radians = sphere.k / 2 * (bounds.high - bounds.low);
  const std::size_t wide = currents.orders(0), deep = currents.orders(1), high = currents.orders(2);
  const std::size_t quadrant = rings_.size();
  parallel_ranges(quadrant, 1, 30 * static_cast<double>(quadrant * (wide + deep)), [&](Range one) {
    const std::size_t i = one.begin;
    Ring& ring =
        rings_[i] = {{quadrant, wide}, {{quadrant, deep / 2}, {quadrant, deep / 2}}, {2, high}};
    for (std::size_t j = 0; j < quadrant; ++j) {
      const Vector x = wave_weights(radians[0] * steps_.sin[i] * steps_.cos[j], wide),
                   y = wave_weights(radians[1] * steps_.sin[i] * steps_.sin[j], deep);
      std::copy(x.begin(), x.end(), ring.x[j]);
      for (std::size_t m = 0; m < deep; ++m) ring.y[m % 2][j][m / 2] = y[m];
    }
    const Vector z = wave_weights(radians[2] * steps_.cos[i], high);
    for (std::size_t n = 0; n < high; ++n) ring.z[n % 2][n] = z[n];
  });
  const Vec3 wave = sphere.k * (bounds.middle() - sphere.centre);
  for (std::size_t i = 0; i <= sphere.half; ++i) {
    for (std::size_t j = 0; j < sphere.count(); ++j) {
      const Vec3 toward{steps_.sin[i] * steps_.cos[j], steps_.sin[i] * steps_.sin[j],
                        steps_.cos[i]};
      shifts_.push_back(std::polar(1.0, dot(wave, toward)));
    }
  }
}

double MomentFields::nanoseconds_a_ring() const {
  const Ring& ring = rings_[0];
  return static_cast<double>(ring.x.rows() * ring.x.columns() * (2 * ring.y[0].columns() + 10));
}

void MomentFields::write_ring(const Matrix& moments, std::size_t index, Complex* samples) const {
  const Ring& ring = rings_[index];
  const std::size_t wide = ring.x.columns(), row = 6 * wide;
  const Matrix planes = ring.z * moments;
  Matrix lines[4];  // by the parities of y and z: [φ, (axis, re or im, l)]
  for (std::size_t parities = 0; parities < 4; ++parities) {
    const Matrix& weights = ring.y[parities % 2];
    lines[parities] = product_of(plain(weights), {planes[parities / 2] + parities % 2 * row,
                                                  weights.columns(), row, 2 * row});
  }
  for (std::size_t j = 0; j < ring.x.rows(); ++j) {
    Complex sums[8][3];
    for (std::size_t parities = 0; parities < 4; ++parities) {
      const double *weights = ring.x[j], *line = lines[parities][j];
      double parts[6][2] = {};
      for (std::size_t l = 0; l < wide; l += 2) {
        for (std::size_t part = 0; part < 6; ++part) {
          for (std::size_t odd = 0; odd < 2; ++odd)
            parts[part][odd] += weights[l + odd] * line[part * wide + l + odd];
        }
      }
      for (std::size_t odd = 0; odd < 2; ++odd) {
        for (std::size_t axis : all_axes)
          sums[2 * parities + odd][axis] = {parts[2 * axis][odd], parts[2 * axis + 1][odd]};
      }
    }
    unfold_octants(sums);
    for (std::size_t octant = 0; octant < 8; ++octant) {
      const std::size_t theta = octant & 4 ? sphere_.half - index : index;
      const std::size_t upper = octant & 1 ? sphere_.half - j : j;
      const std::size_t phi = octant & 2 && upper > 0 ? sphere_.count() - upper : upper;
      const Field field = transverse_field(sphere_.k, sums[octant], steps_.sin[theta],
                                           steps_.cos[theta], steps_.sin[phi], steps_.cos[phi]);
      const Complex shift = shifts_[sphere_.index(0, theta, phi)];
      samples[sphere_.index(0, theta, phi)] = shift * field.e_theta;
      samples[sphere_.index(1, theta, phi)] = shift * field.e_phi;
    }
  }
}

}  // namespace pifa_fast::detail
