// With a window φ of the transform φ̂, and |ω| ≤ π/2:  e^{jωt} = Σ_i φ(t − i)·e^{jωi}/φ̂(ω).
// So the array factor is the window's sum over samples of the factor whose weights are divided by
// φ̂.
#include "array/factor.hpp"

#include <cmath>

#include "math/chebyshev.hpp"
#include "radiation/angles.hpp"

namespace pifa_fast::detail {
namespace {

constexpr double half_window = FactorGrid::taps / 2.0;
constexpr double sharpness = 0.99 * 1.5 * pi * half_window;  // Kaiser's β, just short of the alias
constexpr double most_samples = 4.5e6;
constexpr double direct_nanoseconds = 1.3, interpolating_nanoseconds = 32;

/// I₀(β√(1 − (t/half)²)).
double window_at(double t) {
  const double quarter = sharpness * sharpness * (1 - t * t / (half_window * half_window)) / 4;
  double sum = 1, term = 1;
  for (int n = 1; n < 60; ++n) sum += term *= quarter / (n * n);
  return sum;
}

double window_transform(double omega) {
  const double root = std::sqrt(sharpness * sharpness - half_window * half_window * omega * omega);
  return half_window * std::exp(root) / root;  // sinh, whose other half is below rounding
}

Vector window_polynomials() {
  constexpr std::size_t taps = FactorGrid::taps, terms = FactorGrid::terms;
  Matrix powers(terms, terms);  // of each T_n
  powers[0][0] = powers[1][1] = 1;
  for (std::size_t n = 2; n < terms; ++n) {
    for (std::size_t p = 0; p <= n; ++p) {
      powers[n][p] = (p > 0 ? 2 * powers[n - 1][p - 1] : 0) - powers[n - 2][p];
    }
  }
  const ChebyshevGrid grid(terms);
  Vector table(terms * FactorGrid::window_stride);
  for (std::size_t tap = 0; tap < taps; ++tap) {
    for (std::size_t n = 0; n < terms; ++n) {
      double coefficient = 0;
      for (std::size_t j = 0; j < terms; ++j) {
        coefficient += grid.weight(n, j) *
                       window_at((grid.node(j) - 1) / 2 + half_window - static_cast<double>(tap));
      }
      for (std::size_t p = 0; p <= n; ++p) {
        double* row = &table[(terms - 1 - p) * FactorGrid::window_stride];
        row[2 * tap] = row[2 * tap + 1] = row[2 * taps + tap] += coefficient * powers[n][p];
      }
    }
  }
  return table;
}

}  // namespace

ArrayFactor::Axis::Axis(const std::vector<PointSource>& sources, double PointSource::* coordinate) {
  double low = infinity, high = -infinity;
  for (const PointSource& source : sources) {
    low = std::min(low, source.*coordinate);
    high = std::max(high, source.*coordinate);
  }
  middle = (low + high) / 2;
  scale = std::max((high - low) / pi, 0.5);
  half = std::ceil(scale * 1.000001) + half_window;
}

ArrayFactor::ArrayFactor(std::vector<PointSource> sources, std::size_t directions)
    : sources_(std::move(sources)) {
  const double count = static_cast<double>(sources_.size());
  const double saved =
      (direct_nanoseconds * count - interpolating_nanoseconds) * static_cast<double>(directions);
  if (saved < 200 * count) return;

  // Sources of one y share the costly half of the work, as a lattice's do.
  std::sort(sources_.begin(), sources_.end(), [](auto& a, auto& b) { return a.y < b.y; });
  std::vector<Range> rows;
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    if (i == 0 || sources_[i].y != sources_[i - 1].y) rows.push_back({i, 0});
    ++rows.back().size;
  }
  x_ = Axis(sources_, &PointSource::x);
  y_ = Axis(sources_, &PointSource::y);
  const double samples = 4 * x_.half * y_.half;
  const double cost = 2 * x_.half * count * direct_nanoseconds +
                      samples * (4 + static_cast<double>(rows.size()) / 8);
  if (samples <= most_samples && cost < saved) sample(rows);
}

void ArrayFactor::sample(const std::vector<Range>& rows) {
  for (PointSource& source : sources_) {
    const double x = (source.x - x_.middle) / x_.scale, y = (source.y - y_.middle) / y_.scale;
    const double gain = 1 / (window_transform(x) * window_transform(y));
    source = {x, y, gain * source.re, gain * source.im};
  }
  PaddedBearings across(x_.size());
  for (std::size_t j = 0; j < x_.size(); ++j) across.sx[j] = static_cast<double>(j) - x_.half;

  // Rows ±i are C ± jS, where C and S sum the rows' factors with the weights cos(iy) and sin(iy).
  const std::size_t half = y_.size() / 2, width = 2 * x_.size();
  Matrix sums(2 * (half + 1), width);
  for_each_piece({0, rows.size()}, 96, [&](Range part) {
    Matrix factors(part.size, 2 * across.sx.size()), waves(sums.rows(), part.size);
    const std::size_t padded = round_up(part.size, pack_multiple);
    Vector phase(padded), unused(padded);
    dispatch([&](auto path) {
      for (std::size_t r = 0; r < part.size; ++r) {
        const Range row = rows[part.begin + r];
        sum_sources(path, &sources_[row.begin], row.size, false,
                    {across.sx.data(), across.sy.data(), across.sx.size(), factors[r]});
      }
      Vector sin(padded), cos(padded);
      for (std::size_t i = 0; i <= half; ++i) {
        for (std::size_t r = 0; r < part.size; ++r) {
          phase[r] = static_cast<double>(i) * sources_[rows[part.begin + r].begin].y;
        }
        resolve_angles(path, phase.data(), padded, sin.data(), cos.data(), unused.data());
        std::copy_n(cos.data(), part.size, waves[2 * i]);
        std::copy_n(sin.data(), part.size, waves[2 * i + 1]);
      }
      const double cost = static_cast<double>(part.size * width) / 16;
      parallel_ranges(sums.rows(), 32, cost, [&](Range task) {
        Matrix product(task.size, width);
        multiply_rows(path, {waves[task.begin], task.size, part.size, waves.stride(), factors[0],
                             factors.stride(), product[0], width, product.stride()});
        for (std::size_t i = 0; i < task.size; ++i) {
          for (std::size_t j = 0; j < width; ++j) sums[task.begin + i][j] += product[i][j];
        }
      });
    });
  });
  samples_ = Matrix(y_.size(), width);
  for (std::size_t i = 0; i <= half; ++i) {
    const double *even = sums[2 * i], *odd = sums[2 * i + 1];
    for (std::size_t j = 0; j < width; j += 2) {
      samples_[half + i][j] = even[j] - odd[j + 1];
      samples_[half + i][j + 1] = even[j + 1] + odd[j];
      samples_[half - i][j] = even[j] + odd[j + 1];
      samples_[half - i][j + 1] = even[j + 1] - odd[j];
    }
  }
  sources_ = {{x_.middle, y_.middle, 1, 0}};
}

double ArrayFactor::nanoseconds() const {
  return samples_.rows() > 0 ? interpolating_nanoseconds
                             : direct_nanoseconds * static_cast<double>(sources_.size());
}

void ArrayFactor::evaluate(const FactorJob& job) const {
  const bool sampled = samples_.rows() > 0;
  dispatch([&](auto path) {
    if (sampled) {
      static const Vector window = window_polynomials();
      interpolate_factor(path,
                         {samples_[0], samples_.stride(), x_.scale, y_.scale,
                          x_.half - half_window + 1, y_.half - half_window + 1, window.data()},
                         job);
    }
    sum_sources(path, sources_.data(), sources_.size(), sampled, job);
  });
}

PaddedBearings::PaddedBearings(std::size_t count)
    : sx(round_up(count, pack_multiple)), sy(sx.size()), factor(sx.size()) {}

PaddedBearings::PaddedBearings(const Values& theta, const Values& phi, Range part)
    : PaddedBearings(part.size) {
  const auto resolved = [&](const Values& angles) {
    return angles.size() == 1 ? ResolvedAngles(angles.repeated(part.size, 1), {0, part.size})
                              : ResolvedAngles(angles, part);
  };
  const ResolvedAngles polar = resolved(theta), azimuth = resolved(phi);
  for (std::size_t i = 0; i < part.size; ++i) {
    sx[i] = polar.sin[i] * azimuth.cos[i];
    sy[i] = polar.sin[i] * azimuth.sin[i];
  }
}

}  // namespace pifa_fast::detail
