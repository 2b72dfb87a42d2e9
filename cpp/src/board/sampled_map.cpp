// Between the cutouts, the impedance is a spline Σ c_i·|p − p_i|⁵ through some solved points, plus
// a cubic and the logarithms of the distances to the short and the pins. Where the spline would
// miss a point that it was not given, one more is solved nearby.
#include "board/sampled_map.hpp"

#include <map>
#include <utility>

#include "math/chebyshev.hpp"
#include "math/dense.hpp"
#include "math/spline_kernels.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t map_degree = 3, first_samples = 64, most_solved_whole = 128;
constexpr double map_tolerance = 6e-3;  // in S11 against 50 Ω, for a point that is left out

struct MapPoint {
  double at[2];
  Complex* ohms;
};

/// Some points in a row, which a search for the farthest point may pass over together.
struct Run {
  Range points;
  Interval spans[2] = {};
  double most_apart = infinity, farthest = infinity;  // the second counts their crowding
};

class MapRegion {
 public:
  MapRegion(const MountedPifa& pifa, double radius,
            const std::function<Complex(const Wire&)>& impedance,
            const std::vector<MapPoint>& points)
      : pifa_(pifa), radius_(radius), impedance_(impedance), points_(points) {}

  void fill(std::size_t most_solved, Stage& stage) {
    if (points_.size() <= most_solved) {
      for (std::size_t i = 0; i < points_.size(); ++i) samples_.push_back(i);
      solve_from(0);
      return stage.advance(points_.size());
    }
    place_points();
    for (std::size_t n = first_samples + 4 * pifa_.grounded_distances(0, 0).size(); n > 0; --n)
      take_farthest({});
    Matrix weights;
    std::size_t shown = 0;
    for (std::size_t solved = 0; solved < samples_.size();) {
      solve_from(std::exchange(solved, samples_.size()));
      std::vector<std::size_t> missed;
      weights = fit(missed);
      for (const std::size_t sample : missed) take_farthest(sample);
      const std::size_t step = (points_.size() - shown) / 2;  // the rounds get ever shorter
      stage.advance(step), shown += step;
    }
    write(weights);
    stage.advance(points_.size() - shown);
  }

 private:
  /// The plane is stretched toward the region's sides, and the samples crowd toward the short.
  void place_points() {
    for (const MapPoint& point : points_) {
      for (std::size_t axis = 0; axis < 2; ++axis) spans_[axis].include(point.at[axis]);
    }
    const double half = std::max({spans_[0].half(), spans_[1].half(), 1e-300});
    places_ = Matrix(4, round_up(points_.size(), pack_multiple));
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const double* at = points_[i].at;
      for (std::size_t axis = 0; axis < 2; ++axis) {
        places_[axis][i] =
            std::asin(0.85 * spans_[axis].place(at[axis])) * spans_[axis].half() / half;
      }
      double nearest = 1;
      for (const double apart : pifa_.grounded_distances(at[0], at[1]))
        nearest = std::min(nearest, apart / (2 * half));
      crowding_.push_back(1 / (nearest + 0.05));
      // Finer than this, the samples would chase the small steps between the mesh's cells.
      finest_.push_back(std::pow(std::min(0.07, 0.5 * nearest), 2));
    }
    apart_.assign(points_.size(), 1e9);
    owners_.resize(points_.size());
    for_each_piece({0, points_.size()}, 32, [&](Range some) {
      Run& run = runs_.emplace_back(Run{some});
      for (std::size_t i = some.begin; i < some.end(); ++i) {
        for (std::size_t axis = 0; axis < 2; ++axis) run.spans[axis].include(places_[axis][i]);
      }
    });
  }

  /// False if each of the run's points is nearer to some sample than to this point.
  bool may_reach(std::size_t point, const Run& run) const {
    double square = 0;
    for (std::size_t axis = 0; axis < 2; ++axis) {
      const double at = places_[axis][point];
      const double gap = std::max({run.spans[axis].low - at, at - run.spans[axis].high, 0.0});
      square += gap * gap;
    }
    return square <= run.most_apart;
  }

  /// Of all points, or of those that are nearest to one sample.
  void take_farthest(std::optional<std::size_t> owner) {
    std::size_t best = 0;
    double farthest = 0;
    for (const Run& run : runs_) {
      if (run.farthest <= farthest || (owner && !may_reach(samples_[*owner], run))) continue;
      for (std::size_t i = run.points.begin; i < run.points.end(); ++i) {
        if (owner && (owners_[i] != *owner || apart_[i] < finest_[i])) continue;
        if (apart_[i] * crowding_[i] > farthest) farthest = apart_[i] * crowding_[i], best = i;
      }
    }
    if (farthest == 0) return;
    const double *x = places_[0], *y = places_[1];
    for (Run& run : runs_) {
      if (!may_reach(best, run)) continue;
      run.most_apart = run.farthest = 0;
      for (std::size_t i = run.points.begin; i < run.points.end(); ++i) {
        const double square =
            (x[i] - x[best]) * (x[i] - x[best]) + (y[i] - y[best]) * (y[i] - y[best]);
        if (square < apart_[i]) apart_[i] = square, owners_[i] = samples_.size();
        run.most_apart = std::max(run.most_apart, apart_[i]);
        run.farthest = std::max(run.farthest, apart_[i] * crowding_[i]);
      }
    }
    samples_.push_back(best);
    check_interrupt();
  }

  void solve_from(std::size_t first) const {
    parallel_ranges(samples_.size() - first, 1, 1e6, [&](Range task) {
      const MapPoint& point = points_[samples_[first + task.begin]];
      *point.ohms = impedance_(pifa_.probe({point.at[0], point.at[1], radius_}));
    });
  }

  Vector smooth_terms(const MapPoint& point) const {
    Vector terms = pifa_.grounded_distances(point.at[0], point.at[1]);
    for (double& term : terms) term = std::log(term / radius_);
    terms.reserve(terms.size() + triangle_size(map_degree + 1));
    double across[map_degree + 1], along[map_degree + 1];
    chebyshev_values(spans_[0].place(point.at[0]), map_degree + 1, across);
    chebyshev_values(spans_[1].place(point.at[1]), map_degree + 1, along);
    for (std::size_t i = 0; i <= map_degree; ++i) {
      for (std::size_t j = 0; i + j <= map_degree; ++j) terms.push_back(across[i] * along[j]);
    }
    return terms;
  }

  /// Complex rows: the weight of each sample, and then of each smooth term. Without sample i, the
  /// spline would miss it by its weight over (A⁻¹)_ii (Rippa, 1999).
  Matrix fit(std::vector<std::size_t>& missed) const {
    const std::size_t count = samples_.size(), size = count + smooth_terms(points_[0]).size();
    Matrix system(size, size), known(size, size + 2);  // the values, and then the identity
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const double x = places_[0][samples_[i]] - places_[0][samples_[j]],
                     y = places_[1][samples_[i]] - places_[1][samples_[j]];
        const double square = x * x + y * y;
        system[i][j] = system[j][i] = square * square * std::sqrt(square);
      }
      const Vector terms = smooth_terms(points_[samples_[i]]);
      for (std::size_t j = count; j < size; ++j) system[i][j] = system[j][i] = terms[j - count];
      complex_row(known, i)[0] = *points_[samples_[i]].ohms;
    }
    for (std::size_t j = count; j < size; ++j)
      system[j][j] = 1e-9;  // a row of points leaves some free
    for (std::size_t i = 0; i < size; ++i) known[i][2 + i] = 1;
    const Matrix solution = solve(system, known);
    for (std::size_t i = 0; i < count; ++i) {
      const double scale = std::abs(complex_row(known, i)[0] + 50.0);
      const double allowed = map_tolerance * scale * std::min(scale / 100, 6.0);
      if (std::abs(complex_row(solution, i)[0] / solution[i][2 + i]) > allowed) missed.push_back(i);
    }
    return solution;
  }

  void write(const Matrix& weights) {
    Vector knots;
    for (std::size_t i = 0; i < samples_.size(); ++i) {
      knots.insert(knots.end(), {places_[0][samples_[i]], places_[1][samples_[i]], weights[i][0],
                                 weights[i][1]});
    }
    parallel_ranges(points_.size(), 40 * pack_multiple, 200, [&](Range part) {
      dispatch([&](auto path) {
        sum_fifth_powers(path, {places_[0] + part.begin, places_.stride(), part.size}, knots.data(),
                         samples_.size());
      });
      for (std::size_t i = part.begin; i < part.end(); ++i) {
        Complex ohms(places_[2][i], places_[3][i]);
        const Vector terms = smooth_terms(points_[i]);
        for (std::size_t j = 0; j < terms.size(); ++j)
          ohms += terms[j] * complex_row(weights, samples_.size() + j)[0];
        // Close to the short, the resistance is below the spline's error.
        *points_[i].ohms = {std::max(ohms.real(), 0.0), ohms.imag()};
      }
    });
  }

  const MountedPifa& pifa_;
  double radius_;
  const std::function<Complex(const Wire&)>& impedance_;
  const std::vector<MapPoint>& points_;
  Interval spans_[2];
  std::vector<Run> runs_;
  Matrix places_;                              // as SplinePoints has them
  std::vector<std::size_t> samples_, owners_;  // the solved points, and each point's nearest sample
  Vector apart_, crowding_, finest_;           // distances are squares
};

}  // namespace

void sample_map(const MountedPifa& pifa, const Values& x, const Values& y, double radius,
                const std::function<Complex(const Wire&)>& impedance, Complex* out) {
  const std::vector<double> lines[] = {pifa.plate().lines(0), pifa.plate().lines(1)};
  const auto tile = [&](std::size_t axis, double at) {
    return std::upper_bound(lines[axis].begin() + 1, lines[axis].end() - 1, at) -
           lines[axis].begin();
  };
  std::map<std::pair<std::ptrdiff_t, std::ptrdiff_t>, std::vector<MapPoint>> regions;
  std::size_t count = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t j = 0; j < y.size(); ++j, ++out) {
      const bool room = pifa.has_room(x[i], y[j]);
      *out = room ? 0 : Complex(NAN, NAN);
      if (!room || pifa.is_shorted({x[i], y[j], radius})) continue;
      regions[{tile(0, x[i]), tile(1, y[j])}].push_back({{x[i], y[j]}, out});
      ++count;
    }
    check_interrupt();
  }
  const KeepAwake helpers;
  Stage stage("mapping", count);
  for (const auto& region : regions) {
    MapRegion(pifa, radius, impedance, region.second)
        .fill(count <= most_solved_whole ? count : first_samples, stage);
  }
}

}  // namespace pifa_fast::detail::fullwave
