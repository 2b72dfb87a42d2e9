#include "radiation/radiation_rows.hpp"

#include "math/frame.hpp"
#include "math/quadrature.hpp"

namespace pifa_fast::detail {

// N(−r̂) is the conjugate of N(r̂), so the upper half of the sphere serves for both.
Matrix radiation_rows(const CurrentShares& currents, std::size_t functions, double k,
                      bool on_infinite_ground, RuleFloor floor) {
  Box bounds = empty_box;
  for (const Vec3& point : currents.points) bounds.include(point);
  if (on_infinite_ground) bounds.include(mirrored(bounds));
  const double reach = std::max(k, floor.k) * bounds.diagonal() / 2, tail = std::cbrt(reach);
  const double nodes = std::clamp(floor.order + 1, reach + 2.5 * tail + 3, reach + 8 * tail + 3);
  const auto rings = static_cast<std::size_t>(std::ceil(nodes / 2));
  const std::size_t meridians = 4 * rings;
  const Rule rule = gauss_legendre(static_cast<int>(2 * rings));
  const double each_meridian = (on_infinite_ground ? 2 : 4) * pi / static_cast<double>(meridians);

  Matrix rows(4 * rings * meridians, functions);
  const auto cost = static_cast<double>(20 * currents.points.size() + 5 * currents.shares.size());
  parallel_ranges(rings * meridians, 1, cost, [&](Range one) {
    const auto [cosine, weight] = rule[rings + one.begin / meridians];
    const double sine = std::sqrt(1 - cosine * cosine);
    const double phi =
        2 * pi * static_cast<double>(one.begin % meridians) / static_cast<double>(meridians);
    const Vec3 toward{sine * std::cos(phi), sine * std::sin(phi), cosine};
    const Vec3 across[] = {{cosine * std::cos(phi), cosine * std::sin(phi), -sine},
                           {-std::sin(phi), std::cos(phi), 0}};
    const double scale = k / (4 * pi) * std::sqrt(free_space_impedance * weight * each_meridian);
    std::vector<std::array<Complex, 2>> waves;  // of a level current, and of an upright one
    for (const Vec3& point : currents.points) {
      const auto wave_from = [&](Vec3 at) {
        return std::polar(scale, k * dot(toward, at - bounds.middle()));
      };
      const Complex own = wave_from(point);
      const Complex image = on_infinite_ground ? wave_from({point[0], point[1], -point[2]}) : 0;
      waves.push_back({own - image, own + image});
    }
    for (const auto& [point, function, axis, moment] : currents.shares) {
      for (std::size_t part = 0; part < 2; ++part) {
        const Complex value = moment * across[part][axis] * waves[point][axis == 2];
        rows[4 * one.begin + 2 * part][function] += value.real();
        rows[4 * one.begin + 2 * part + 1][function] += value.imag();
      }
    }
  });
  return rows;
}

}  // namespace pifa_fast::detail
