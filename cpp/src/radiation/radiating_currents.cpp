#include "radiation/radiating_currents.hpp"

#include "math/bessel.hpp"
#include "math/quadrature.hpp"
#include "radiation/current_kernels.hpp"
#include "radiation/peak.hpp"

namespace pifa_fast::detail {

RadiatingCurrents::RadiatingCurrents(std::vector<CurrentElement> elements, double k,
                                     bool on_infinite_ground)
    : k_(k), on_infinite_ground_(on_infinite_ground) {
  for (std::size_t i = 0, count = elements.size(); i < count && on_infinite_ground; ++i) {
    const auto [at, moment] = elements[i];
    elements.push_back({mirrored(at), {-moment[0], -moment[1], moment[2]}});
  }
  table_ = Matrix(9, round_up(elements.size(), pack_multiple));
  Box bounds{elements[0].at, elements[0].at};
  for (std::size_t i = 0; i < elements.size(); ++i) {
    for (std::size_t axis : all_axes) {
      table_[axis][i] = elements[i].at[axis];
      table_[3 + 2 * axis][i] = elements[i].moment[axis].real();
      table_[4 + 2 * axis][i] = elements[i].moment[axis].imag();
    }
    bounds.include(elements[i].at);
    reach_ = std::max(reach_, length(elements[i].at));
  }
  diameter_ = bounds.diagonal();
}

Field RadiatingCurrents::toward(double sin_theta, double cos_theta, double sin_phi,
                                double cos_phi) const {
  const double wave[] = {k_ * sin_theta * cos_phi, k_ * sin_theta * sin_phi, k_ * cos_theta};
  Complex sum[3];
  dispatch([&](auto path) {
    sum_moments(path, {table_[0], table_.stride(), table_.columns()}, wave,
                reinterpret_cast<double*>(sum));
  });
  return transverse_field(k_, sum, sin_theta, cos_theta, sin_phi, cos_phi);
}

std::optional<FieldSeries> RadiatingCurrents::series_for(std::size_t directions) const {
  // So far from the origin, it would have more terms than any job has directions.
  if (k_ * reach_ > 1e5) return {};
  const SphereGrid sphere(k_, {}, reach_, on_infinite_ground_);
  if (directions <= sphere.terms() * sphere.terms()) return {};
  const ResolvedAngles steps = sphere.turn();
  ComplexVector samples(sphere.size());
  const double cost = nanoseconds_a_direction() * static_cast<double>(sphere.count());
  parallel_ranges(sphere.half + 1, 1, cost, [&](Range row) {
    for (std::size_t i = row.begin, j = 0; j < sphere.count(); ++j) {
      const Field field = toward(steps.sin[i], steps.cos[i], steps.sin[j], steps.cos[j]);
      samples[sphere.index(0, i, j)] = field.e_theta, samples[sphere.index(1, i, j)] = field.e_phi;
    }
  });
  return FieldSeries(sphere, samples.data());
}

void RadiatingCurrents::scattered(const Values& theta, const Values& phi, FieldOutput out) const {
  const std::size_t count = out.e_theta.size;
  if (const auto series = series_for(count)) return series->scattered(theta, phi, out);
  const Values all_theta = theta.size() == 1 ? theta.repeated(count, 1) : theta;
  const Values all_phi = phi.size() == 1 ? phi.repeated(count, 1) : phi;
  parallel_ranges(count, 96, nanoseconds_a_direction(), [&](Range part) {
    const ResolvedAngles polar(all_theta, part), azimuth(all_phi, part);
    Complex* const to[] = {out.e_theta.data + part.begin, out.e_phi.data + part.begin};
    for (std::size_t i = 0; i < part.size; ++i) {
      const Field field = toward(polar.sin[i], polar.cos[i], azimuth.sin[i], azimuth.cos[i]);
      const double shown = on_infinite_ground_ ? polar.visible[i] : 1;
      to[0][i] = shown * field.e_theta;
      to[1][i] = shown * field.e_phi;
    }
  });
}

void RadiatingCurrents::grid(const Values& theta, const Values& phi, FieldOutput out) const {
  if (const auto series = series_for(out.e_theta.size)) return series->grid(theta, phi, out);
  if (out.e_theta.size == 0) return;
  scattered(theta.repeated(1, phi.size()), phi.repeated(theta.size(), 1), out);
}

double RadiatingCurrents::intensity(double theta, double phi) const {
  const Field field = toward(std::sin(theta), std::cos(theta), std::sin(phi), std::cos(phi));
  return (std::norm(field.e_theta) + std::norm(field.e_phi)) / (2 * free_space_impedance);
}

// The intensity has spherical harmonics up to about k·diameter. With the images it is even in cosθ.
double RadiatingCurrents::power() const {
  const int round = rough_order(k_ * diameter_) + 3;
  const Rule rule = gauss_legendre(round / 4 * 2 + 2);
  Vector rings(rule.size());
  parallel_ranges(rule.size(), 1, round * nanoseconds_a_direction(), [&](Range ring) {
    const Node& node = rule[ring.begin];
    for (int j = 0; j < round && (node.x > 0 || !on_infinite_ground_); ++j) {
      rings[ring.begin] += node.weight * intensity(std::acos(node.x), 2 * pi * j / round);
    }
  });
  return 2 * pi / round * std::accumulate(rings.begin(), rings.end(), 0.0);
}

Peak RadiatingCurrents::peak() const {
  const auto measure = [&](std::vector<Spot>& spots) {
    parallel_ranges(spots.size(), 16, nanoseconds_a_direction(), [&](Range part) {
      for (std::size_t i = part.begin; i < part.end(); ++i) {
        spots[i].intensity =
            intensity(std::hypot(spots[i].a, spots[i].b), std::atan2(spots[i].b, spots[i].a));
      }
    });
  };
  return find_peak({measure, k_ * diameter_, !on_infinite_ground_, false}, power());
}

}  // namespace pifa_fast::detail
