#include "radiation/intensity.hpp"

#include <numeric>

#include "math/bessel.hpp"
#include "math/quadrature.hpp"
#include "radiation/radiate.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail {

void sample_intensity(const Spectrum& spectrum, double k, const Bearings& bearings,
                      std::vector<double>& out) {
  out.resize(bearings.x.size());
  spectrum.evaluate(IntensityAtBearings{bearings.x.data(), bearings.y.data(), out.size(),
                                        k / spectrum.top(), out.data()});
  out.resize(bearings.size());
}

// The intensity holds spherical harmonics up to the degree at which J(k·diameter) dies, plus 2 for
// the projection. Gauss's rule in cosθ and the midpoint rule in φ are exact for them. It is even
// in cosθ, so a symmetric spectrum needs the nodes of one octant only.
HemisphereRule::HemisphereRule(const Spectrum& spectrum) : spectrum_(spectrum) {
  const int count = (negligible_order(spectrum.top() * spectrum.diameter()) + 2) / 4 + 1;
  const double step = pi / 2 / count;
  const Rule polar = gauss_legendre(2 * count);
  const int quadrants = spectrum.symmetric() ? 1 : 4;
  for (int j = 0; j < quadrants * count; ++j) {
    const double cos_phi = std::cos((j + 0.5) * step), sin_phi = std::sin((j + 0.5) * step);
    for (const Node& node : polar) {
      if (node.x < 0) continue;
      const double sine = std::sqrt((1 - node.x) * (1 + node.x));
      bearings_.add(sine * cos_phi, sine * sin_phi);
      weights_.push_back(4 * step / quadrants * node.weight);
    }
  }
}

double HemisphereRule::integrate(double k, std::vector<double>& scratch) const {
  sample_intensity(spectrum_, k, bearings_, scratch);
  return std::transform_reduce(weights_.begin(), weights_.end(), scratch.begin(), 0.0);
}

double HemisphereRule::power(double frequency, std::vector<double>& scratch) const {
  const double per_wavelength = frequency / speed_of_light;
  return per_wavelength * per_wavelength / (2 * free_space_impedance) *
         integrate(wavenumber(frequency), scratch);
}

void integrate_power(const Source& source, const Values& frequency, double* out) {
  const HemisphereRule rule(*source.spectrum);
  const double cost = source.spectrum->nanoseconds() * static_cast<double>(rule.size());
  parallel_ranges(frequency.size(), 8192 / rule.size() + 1, cost, [&](Range task) {
    std::vector<double> scratch;
    for (std::size_t i = task.begin; i < task.end(); ++i) {
      out[i] = std::norm(source.amplitude(frequency[i])) * rule.power(frequency[i], scratch);
    }
  });
}

}  // namespace pifa_fast::detail
