#include "section/section_field.hpp"

#include <algorithm>
#include <cmath>

#include "math/matrix.hpp"

namespace pifa_fast::detail {
namespace {

constexpr double log_of_ratio = 1;  // of neighbouring steps
// Of the smallest size. A flat edge needs finer steps than a foil's corners, which are blunter.
constexpr double finest_at_edge = 0.015, finest_at_corner = 0.08;

double finest_step(const EdgeSection& section) {
  const auto& [below, above] = section.sides;
  double smallest = std::min({section.width(), section.clearance, below.height(), above.height()});
  for (const double size : {below.growth + above.growth, below.coat.end, above.coat.end}) {
    if (size > 0) smallest = std::min(smallest, size);
  }
  const bool is_compared = section.is_thick || below.coat.end + above.coat.end > 0;
  return (is_compared ? finest_at_edge : finest_at_corner) * smallest;
}

std::vector<double> fixed_across(const EdgeSection& section) {
  std::vector<double> fixed{-section.width(), 0, section.clearance};
  for (const SectionSide& side : section.sides) {
    fixed.push_back(std::min(side.coat.end, section.clearance));
  }
  return fixed;
}

std::vector<double> fixed_levels(const EdgeSection& section) {
  std::vector<double> fixed{0};
  for (const bool above : {false, true}) {
    const SectionSide& side = section.sides[above];
    const auto add = [&](double at) {
      fixed.push_back((above ? 1 : -1) * std::min(at, side.height()));
    };
    for (const Stratum& layer : side.layers) add(layer.end);
    for (const double at : {side.growth, side.coat.end, side.growth + side.coat.end}) add(at);
    add(side.height() - side.facing_growth);
  }
  return fixed;
}

/// A thick foil is compared with one of no thickness, whose edge is at 0.
std::vector<double> corner_levels(const EdgeSection& section) {
  const double bottom = -section.sides[0].growth, top = section.sides[1].growth;
  return section.is_thick ? std::vector{bottom, 0.0, top} : std::vector{bottom, top};
}

/// Five-point equations, as the upper band of a positive definite matrix.
class BandedLaplace {
 public:
  /// `volts` has NaN where it is unknown.
  BandedLaplace(std::vector<double>& volts, std::size_t band)
      : volts_(volts), band_(band), rows_(volts.size() * (band + 1)), right_(volts.size()) {}

  void link(std::size_t a, std::size_t b, double capacitance) {
    const bool free_a = std::isnan(volts_[a]), free_b = std::isnan(volts_[b]);
    if (free_a) row(a)[0] += capacitance;
    if (free_b) row(b)[0] += capacitance;
    if (free_a && free_b) row(a)[b - a] -= capacitance;
    if (free_a != free_b) right_[free_a ? a : b] += capacitance * volts_[free_a ? b : a];
  }

  void solve() {
    const std::size_t size = volts_.size();
    for (std::size_t i = 0; i < size; ++i) {
      if (!std::isnan(volts_[i])) continue;
      const double* own = row(i);
      const double inverse = 1 / own[0];
      for (std::size_t n = 1; n <= band_; ++n) {
        if (own[n] == 0) continue;
        const double factor = own[n] * inverse;
        double* other = row(i + n);
        for (std::size_t m = n; m <= band_; ++m) other[m - n] -= factor * own[m];
        right_[i + n] -= factor * right_[i];
      }
    }
    for (std::size_t i = size; i-- > 0;) {
      if (!std::isnan(volts_[i])) continue;
      volts_[i] =
          (right_[i] - dot(row(i) + 1, volts_.data() + i + 1, std::min(band_, size - 1 - i))) /
          row(i)[0];
    }
  }

 private:
  double* row(std::size_t i) { return rows_.data() + i * (band_ + 1); }

  std::vector<double>& volts_;
  std::size_t band_;
  std::vector<double> rows_, right_;
};

}  // namespace

// Lines and splits alternate at equal steps of the logarithm of the distance to the nearest corner.
// With the splits there, the error falls exponentially with the number of lines.
SectionField::Axis::Axis(std::vector<double> fixed, const std::vector<double>& corners,
                         double finest) {
  for (std::size_t i = 1; i < corners.size(); ++i)
    fixed.push_back((corners[i - 1] + corners[i]) / 2);
  std::sort(fixed.begin(), fixed.end());
  lines.push_back(fixed[0]);
  for (const double high : fixed) {
    const double low = lines.back(), middle = (low + high) / 2;
    if (high - low < 1e-3 * finest) continue;
    const double corner = *std::min_element(
        corners.begin(), corners.end(),
        [&](double a, double b) { return std::abs(a - middle) < std::abs(b - middle); });
    const double sign = middle > corner ? 1 : -1;
    const double first = std::abs(low - corner) + finest, last = std::abs(high - corner) + finest;
    const double count = std::ceil(std::abs(std::log(last / first)) / log_of_ratio);
    const double half_step = std::pow(last / first, 0.5 / count);
    double apart = first;
    for (double i = 1; i <= count; ++i) {
      splits.push_back(corner + sign * ((apart *= half_step) - finest));
      lines.push_back(corner + sign * ((apart *= half_step) - finest));
    }
    lines.back() = high;
  }
}

SectionField::SectionField(const EdgeSection& section)
    : section_(section),
      finest_(finest_step(section)),
      x_(fixed_across(section), {0}, finest_),
      z_(fixed_levels(section), corner_levels(section), finest_) {}

Complex SectionField::permittivity(double x, double z, bool real) const {
  const SectionSide& side = section_.sides[z > 0];
  const double coat = side.coat.end;
  if (real && coat > 0 && std::abs(z) < coat + (x < coat ? side.growth : 0)) {
    return side.coat.permittivity;
  }
  const auto holds_it = [&](const Stratum& layer) { return std::abs(z) < layer.end; };
  const Stratum& layer = *std::find_if(side.layers.begin(), side.layers.end() - 1, holds_it);
  return layer.is_coat && !real ? 1 : layer.permittivity;
}

// The loss follows from Wheeler's rule: ∮J² = (∂C/∂n)/C², where n moves the metal's surface
// outward. That stretches some zones of the grid and squeezes others, and a zone of length l has
// ∂C/∂l = ∫(E_across² − E_along²)/l.
SectionField::Solved SectionField::solve(bool real, bool filled) const {
  const std::vector<double>&x = x_.lines, &z = z_.lines;
  const auto& [below, above] = section_.sides;
  const double grown = real ? 1 : 0, rounding = 2e-3 * finest_;
  const double bottom = -grown * below.growth, top = grown * above.growth;
  const double floor = grown * below.facing_growth - below.height(),
               ceiling = above.height() - grown * above.facing_growth;
  std::vector<double> volts;
  for (const double level : z) {
    for (const double at : x) {
      const bool on_box = at == x.back() || level < floor + rounding || level > ceiling - rounding;
      const bool on_foil = at < rounding && level > bottom - rounding && level < top + rounding;
      volts.push_back(on_box ? 0 : on_foil ? 1 : std::nan(""));
    }
  }

  // Each rectangle links its corners: along x at its bottom and top, and along z at its two sides.
  const auto for_each_link = [&](auto&& visit) {
    for (std::size_t j = 0; j + 1 < z.size(); ++j) {
      for (std::size_t i = 0; i + 1 < x.size(); ++i) {
        const double across = x_.splits[i], level = z_.splits[j];
        const double per_x = 1 / (x[i + 1] - x[i]), per_z = 1 / (z[j + 1] - z[j]);
        const Complex eps = filled ? permittivity(across, level, real) : 1;
        const std::size_t low = j * x.size() + i, high = low + x.size();
        visit(low, low + 1, (level - z[j]) * per_x, eps, across, level);
        visit(high, high + 1, (z[j + 1] - level) * per_x, eps, across, level);
        visit(low, high, (across - x[i]) * per_z, eps, across, level);
        visit(low + 1, high + 1, (x[i + 1] - across) * per_z, eps, across, level);
      }
    }
  };
  BandedLaplace equations(volts, x.size());
  for_each_link([&](std::size_t a, std::size_t b, double shape, Complex eps, double, double) {
    equations.link(a, b, shape * eps.real());
  });
  equations.solve();

  const double by_x[] = {-1 / section_.width(), 1 / section_.clearance};
  const double by_z[] = {-1 / (bottom - floor), top > bottom ? 2 / (top - bottom) : 0,
                         -1 / (ceiling - top)};
  Complex capacitance = 0;
  double slope = 0, floor_slope = 0;
  for_each_link(
      [&](std::size_t a, std::size_t b, double shape, Complex eps, double across, double level) {
        const double energy = shape * (volts[a] - volts[b]) * (volts[a] - volts[b]);
        capacitance += eps * energy;
        const double stress = b == a + 1 ? energy : -energy;
        slope += stress * (by_x[across > 0] + by_z[(level > bottom) + (level > top)]);
        if (level < bottom) floor_slope += stress * by_z[0];
      });
  return {capacitance, slope / std::norm(capacitance), floor_slope / std::norm(capacitance)};
}

}  // namespace pifa_fast::detail
