// Between the cutouts, the impedance is a polynomial in x and y, plus the logarithms of the
// distances to the short and the pins. A region whose samples stray from their fit is halved.
#include "board/sampled_map.hpp"

#include <map>

#include "math/chebyshev.hpp"
#include "math/dense.hpp"
#include "mesh/edges.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t map_degree = 6, region_samples = 56, most_solved_whole = 128;
constexpr double map_tolerance = 5e-3;  // in S11 against 50 Ω

struct MapPoint {
  double at[2];
  Complex* ohms;
  bool solved = false;
};
using Region = std::vector<MapPoint*>;

class MapSampler {
 public:
  MapSampler(const MountedPifa& pifa, double radius,
             const std::function<Complex(const Wire&)>& impedance, std::size_t points)
      : pifa_(pifa), radius_(radius), impedance_(impedance), stage_("mapping", points) {}

  void fill(const Region& region, std::size_t most_solved) {
    if (region.size() <= most_solved) {
      solve_points(region);
      return stage_.advance(region.size());
    }
    Interval spans[2];
    for (const MapPoint* point : region) {
      for (std::size_t axis = 0; axis < 2; ++axis) spans[axis].include(point->at[axis]);
    }
    const Region samples = spread_samples(region, spans);
    solve_points(samples);
    const std::size_t axis = spans[1].half() > spans[0].half();
    if (fit(region, samples, spans) || spans[axis].half() == 0)
      return stage_.advance(region.size());
    Region halves[2];
    for (MapPoint* point : region)
      halves[point->at[axis] - spans[axis].low > spans[axis].half()].push_back(point);
    for (const Region& half : halves) fill(half, region_samples);
  }

 private:
  void solve_points(const Region& points) const {
    parallel_ranges(points.size(), 1, 3e6, [&](Range task) {
      MapPoint& point = *points[task.begin];
      if (!point.solved) *point.ohms = impedance_(pifa_.probe({point.at[0], point.at[1], radius_}));
      point.solved = true;
    });
  }

  /// Those solved already, and then each the farthest from the rest. They crowd toward the
  /// region's sides, as a polynomial needs.
  static Region spread_samples(const Region& region, const Interval (&spans)[2]) {
    std::vector<Complex> places;
    for (const MapPoint* point : region) {
      places.emplace_back(std::asin(0.95 * spans[0].place(point->at[0])),
                          std::asin(0.95 * spans[1].place(point->at[1])));
    }
    Region samples;
    Vector apart(region.size(), infinity);
    const auto take = [&](std::size_t taken) {
      samples.push_back(region[taken]);
      for (std::size_t i = 0; i < region.size(); ++i) {
        const Complex step = places[i] - places[taken];
        apart[i] = std::min(apart[i], step.real() * step.real() + step.imag() * step.imag());
      }
    };
    for (std::size_t i = 0; i < region.size(); ++i) {
      if (region[i]->solved) take(i);
    }
    for (;;) {
      const auto farthest = std::max_element(apart.begin(), apart.end());
      if (*farthest == 0 || (samples.size() >= region_samples && *farthest < 0.15)) return samples;
      take(static_cast<std::size_t>(farthest - apart.begin()));
    }
  }

  Vector terms_at(const MapPoint& point, const Interval (&spans)[2]) const {
    Vector terms = pifa_.grounded_distances(point.at[0], point.at[1]);
    for (double& term : terms) term = std::log(term / radius_);
    double across[map_degree + 1], along[map_degree + 1];
    chebyshev_values(spans[0].place(point.at[0]), map_degree + 1, across);
    chebyshev_values(spans[1].place(point.at[1]), map_degree + 1, along);
    for (std::size_t i = 0; i <= map_degree; ++i) {
      for (std::size_t j = 0; i + j <= map_degree; ++j) terms.push_back(across[i] * along[j]);
    }
    return terms;
  }

  /// By least squares. If it is close enough to the samples, it fills the rest of the region.
  bool fit(const Region& region, const Region& samples, const Interval (&spans)[2]) const {
    const std::size_t count = terms_at(*samples[0], spans).size();
    Matrix terms(samples.size(), count), values(samples.size(), 2);
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const Vector own = terms_at(*samples[i], spans);
      std::copy(own.begin(), own.end(), terms[i]);
      complex_row(values, i)[0] = *samples[i]->ohms;
    }
    const Matrix across = terms.transposed();
    Matrix normal = across * terms;
    for (std::size_t i = 0; i < count; ++i)
      normal[i][i] += 1e-9;  // a row of points leaves some free
    const Matrix solution = complex_transposed(solve(normal, across * values));
    const auto fitted = [&](const MapPoint& point) {
      const Vector own = terms_at(point, spans);
      return std::inner_product(own.begin(), own.end(), complex_row(solution, 0), Complex());
    };
    for (const MapPoint* sample : samples) {
      const Complex ohms = *sample->ohms;
      const double scale = std::abs(ohms + 50.0);
      if (std::abs(fitted(*sample) - ohms) > map_tolerance * scale * std::min(scale / 100, 2.0))
        return false;
    }
    for (MapPoint* point : region) {
      // Close to the short, the resistance is below the fit's error.
      const Complex ohms = point->solved ? *point->ohms : fitted(*point);
      *point->ohms = {std::max(ohms.real(), 0.0), ohms.imag()};
    }
    return true;
  }

  const MountedPifa& pifa_;
  double radius_;
  const std::function<Complex(const Wire&)>& impedance_;
  Stage stage_;
};

}  // namespace

void sample_map(const MountedPifa& pifa, const Values& x, const Values& y, double radius,
                const std::function<Complex(const Wire&)>& impedance, Complex* out) {
  std::vector<MapPoint> points;
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t j = 0; j < y.size(); ++j, ++out) {
      const bool room = pifa.has_room(x[i], y[j]);
      *out = room ? 0 : Complex(NAN, NAN);
      if (room && !pifa.is_shorted({x[i], y[j], radius})) points.push_back({{x[i], y[j]}, out});
    }
    check_interrupt();
  }
  const Conductors plate{{pifa.plate()}};
  const std::vector<double> lines[] = {fixed_coordinates(plate, 0), fixed_coordinates(plate, 1)};
  std::map<std::pair<std::ptrdiff_t, std::ptrdiff_t>, Region> regions;
  for (MapPoint& point : points) {
    const auto tile = [&](std::size_t axis) {
      return std::upper_bound(lines[axis].begin() + 1, lines[axis].end() - 1, point.at[axis]) -
             lines[axis].begin();
    };
    regions[{tile(0), tile(1)}].push_back(&point);
  }
  MapSampler sampler(pifa, radius, impedance, points.size());
  for (const auto& region : regions) {
    sampler.fill(region.second,
                 points.size() <= most_solved_whole ? most_solved_whole : region_samples);
  }
}

}  // namespace pifa_fast::detail::fullwave
