// The box's static Green's function, and the potentials of a shorting strip's currents.
#include <algorithm>

#include "math/bessel.hpp"
#include "math/chebyshev.hpp"
#include "shapes/rectangle_cavity.hpp"

namespace pifa_fast::detail {
namespace {

/// ∫T_n(t)/(π√(1 − t²))·ln|z − t| dt is ln|ζ/2| for n = 0 and −Re ζ⁻ⁿ/n otherwise, with
/// z = (ζ + 1/ζ)/2. Adds factor times each to `sums`.
void add_logarithms(Complex z, double factor, double* sums, std::size_t count) {
  const Complex inverse = 1.0 / (z + std::sqrt(z - 1.0) * std::sqrt(z + 1.0));
  sums[0] -= factor * std::log(2 * std::abs(inverse));
  Complex power = 1;
  for (std::size_t n = 1; n < count; ++n) {
    power *= inverse;
    sums[n] -= factor * power.real() / static_cast<double>(n);
  }
}

}  // namespace

double CavityBox::level_green(double y, double source_y) const {
  const double low = std::min(y, source_y) - start, high = std::max(y, source_y) - start;
  if (shorted) return low / width;
  return (length() / 3 - high + (low * low + high * high) / (2 * length())) / width;
}

// Between the side walls, a source at the distance a·width/π along y gives
// −[ln|1 − e^{−a + j(θ − θ′)}| + ln|1 − e^{−a + j(θ + θ′)}|]/2π. The end walls repeat it as images.
double CavityBox::regular_green(Point at, Point source) const {
  const double rate = pi / width, apart = rate * (at.x - source.x);
  const double near = 4 * std::pow(std::sin(apart / 2), 2);
  const double mirrored = 4 * std::pow(std::cos(rate * (at.x + source.x) / 2), 2);
  const auto squared = [](double decay, double chord) {
    return (1 - decay) * (1 - decay) + decay * chord;
  };

  const double direct = rate * std::abs(at.y - source.y), gap = direct * direct + apart * apart;
  const double rise = -std::expm1(-direct);
  const double smooth = gap > 1e-30 ? (rise * rise + (1 - rise) * near) / gap : 1;
  double sum = std::log(smooth * rate * rate * squared(1 - rise, mirrored));

  const double wall = shorted ? -1 : 1, period = 2 * rate * length(), step = std::exp(-period);
  const auto add_images = [&](double a, double sign) {
    for (double decay = std::exp(-a); decay > 1e-13; decay *= step, sign *= wall) {
      sum += sign * std::log(squared(decay, near) * squared(decay, mirrored));
    }
  };
  add_images(rate * (at.y + source.y - 2 * start), wall);
  add_images(rate * (2 * end - at.y - source.y), 1);
  add_images(period - direct, wall);
  add_images(period + direct, wall);
  return level_green(at.y, source.y) - sum / (4 * pi);
}

Strip::Strip(const CavityBox& box, double middle, double half_width, double highest)
    : box_(box), middle_(middle), half_width_(half_width) {
  const auto currents = static_cast<std::size_t>(highest * half_width) + 6;
  // What is left to the nodes has singularities past the strip's ends, and past the far wall.
  const double for_images = std::min(6 * std::sqrt(half_width / -box.start), 300.0);
  const ChebyshevGrid grid(currents + 12 +
                           static_cast<std::size_t>(for_images + 6 * half_width / box.length()));
  tests_ = Matrix(grid.size(), currents);
  for (std::size_t j = 0; j < grid.size(); ++j) {
    nodes_.push_back(middle + half_width * grid.node(j));
    for (std::size_t n = 0; n < currents; ++n) tests_[j][n] = grid.weight(n, j) / (n == 0 ? 1 : 2);
  }
}

// The logarithms of the strip and of its image in the near wall are integrated in closed form.
void Strip::append_potentials(Point at, Vector& values) const {
  values.resize(values.size() + currents());
  double* sums = &values[values.size() - currents()];
  const double to_image = at.y - 2 * box_.start;
  for (std::size_t j = 0; j < nodes_.size(); ++j) {
    const double smooth = box_.regular_green(at, {nodes_[j], 0}) +
                          std::log(std::hypot(at.x - nodes_[j], to_image)) / (2 * pi);
    for (std::size_t n = 0; n < currents(); ++n) sums[n] += tests_[j][n] * smooth;
  }
  for (const double y : {std::abs(at.y), to_image}) {
    add_logarithms(Complex(at.x - middle_, y) / half_width_, -1 / (2 * pi), sums, currents());
  }
  sums[0] -= std::log(half_width_) / pi;
}

Matrix Strip::moments(const std::function<Vector(Point)>& functions) const {
  Matrix samples;
  for (std::size_t j = 0; j < nodes_.size(); ++j) {
    const Vector values = functions({nodes_[j], 0});
    if (j == 0) samples = Matrix(values.size(), nodes_.size());
    for (std::size_t i = 0; i < values.size(); ++i) samples[i][j] = values[i];
  }
  return samples * tests_;
}

// J_n(m·π·half_width/width)·cos(m·angle + nπ/2)
Matrix Strip::harmonics(std::size_t count) const {
  Matrix table(currents(), count);
  Vector bessel(currents());
  for (std::size_t m = 0; m < count; ++m) {
    const double order = static_cast<double>(m);
    bessel_j_orders(order * pi * half_width_ / box_.width, bessel.size(), bessel.data());
    Complex phase = std::polar(1.0, order * box_.angle(middle_));
    for (std::size_t n = 0; n < currents(); ++n) {
      table[n][m] = bessel[n] * phase.real();
      phase = {-phase.imag(), phase.real()};
    }
  }
  return table;
}

}  // namespace pifa_fast::detail
