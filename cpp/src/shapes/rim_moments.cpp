#include "shapes/rim_moments.hpp"

#include <cmath>

#include "math/bessel.hpp"
#include "shapes/mode.hpp"

namespace pifa_fast::detail {

DistanceBasis::DistanceBasis(double b, double diameter, double top)
    : b_(b),
      top_(top),
      middle_((std::hypot(diameter, b) + b) / 2),
      half_span_(middle_ - b),
      size_(static_cast<std::size_t>(negligible_order(top * half_span_)) + 3) {}

Matrix DistanceBasis::table(const Rule& squared_distances) const {
  Matrix table(squared_distances.size(), size_);
  Vector twice(table.rows());
  for (std::size_t i = 0; i < table.rows(); ++i) {
    const double r = std::sqrt(squared_distances[i].x + b_ * b_), t = (r - middle_) / half_span_;
    table[i][0] = squared_distances[i].weight / r;
    table[i][1] = table[i][0] * t;
    twice[i] = 2 * t;
  }
  // Across the nodes, so that no step waits for the one before.
  for (std::size_t m = 2; m < size_; ++m) {
    for (std::size_t i = 0; i < table.rows(); ++i) {
      table[i][m] = twice[i] * table[i][m - 1] - table[i][m - 2];
    }
  }
  return table;
}

// With g(s) = f_b(s + d): ∫f_a g = [f_a g′ − f_a′g]/(q_a² − q_b²) and ∫f_a′g′ = [f_a g′] + q_b²∫f_a
// g.
WaveOverlaps::WaveOverlaps(Kind kind, const Vector& rates, double length, const Rule& shifts)
    : values(triangle_size(rates.size()), shifts.size()), slopes(values) {
  struct Sample {
    double value, slope;
  };
  const auto sample = [&](double s) {
    std::vector<Sample> waves;
    for (const double q : rates) {
      const double sine = std::sin(q * s), cosine = std::cos(q * s);
      waves.push_back(kind == Kind::sines ? Sample{sine, q * cosine} : Sample{cosine, -q * sine});
    }
    return waves;
  };
  const std::vector<Sample> first = sample(0), last = sample(length);
  for (std::size_t node = 0; node < shifts.size(); ++node) {
    const double d = shifts[node].x;
    const std::vector<Sample> early = sample(d), late = sample(length - d);
    for (std::size_t a = 0; a < rates.size(); ++a) {
      for (std::size_t b = 0; b < rates.size(); ++b) {
        const std::size_t pair = triangle_index(a, b);
        const double q = rates[b];
        const double ends = late[a].value * last[b].slope - first[a].value * early[b].slope;
        if (a == b) {
          const Overlaps own(q, length, d);
          values[pair][node] = kind == Kind::sines ? own.sines : own.cosines;
          slopes[pair][node] = q * q * (kind == Kind::sines ? own.cosines : own.sines);
        } else {
          const double others = late[a].slope * last[b].value - first[a].slope * early[b].value;
          const double value = (ends - others) / ((rates[a] - q) * (rates[a] + q));
          values[pair][node] += value;
          slopes[pair][node] += ends + q * q * value;
        }
      }
    }
  }
}

}  // namespace pifa_fast::detail
