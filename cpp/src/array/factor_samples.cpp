// With the sources on knots, the factor is one small Fourier sum along each axis. A source between
// even steps is spread over them by a second window.
#include "array/factor_samples.hpp"

#include <algorithm>

#include "math/products.hpp"
#include "radiation/angles.hpp"

namespace pifa_fast::detail {
namespace {

// Wider than the reading window, which magnifies this one's error up to 25 times.
constexpr KaiserWindow spreading_window(16);

double even_knots(const SampleAxis& axis) { return axis.samples() + spreading_window.taps(); }

/// The phase that a source gains from one sample to the next. It is at most π/2.
double phase_step(const SampleAxis& axis, double coordinate) {
  return (coordinate - axis.middle) / axis.scale;
}

/// The same between even knots.
double knot_step(const SampleAxis& axis) { return pi / 2 / axis.half; }

/// The knot of phase 0.
double middle_knot(const SampleAxis& axis) { return axis.half + spreading_window.lead(); }

/// The knots that each of some sources lies on, and its weight at each.
struct KnotWeights {
  std::vector<std::size_t> first;
  Matrix values;

  KnotWeights(const SampleAxis& axis, const PointSource* sources, std::size_t count)
      : first(count) {
    if (axis.own_knots.empty()) {
      spread(axis, sources);
    } else {
      values = Matrix(count, 1);
      for (std::size_t i = 0; i < count; ++i) {
        const Vector& knots = axis.own_knots;
        const auto found =
            std::lower_bound(knots.begin(), knots.end(), sources[i].*axis.coordinate);
        first[i] = static_cast<std::size_t>(found - knots.begin());
        values[i][0] = 1;
      }
    }
  }

 private:
  void spread(const SampleAxis& axis, const PointSource* sources) {
    static const ChebyshevGrid grid(16);
    static const Matrix window = spreading_window.sampled(grid);
    Vector fractions(first.size());
    for (std::size_t i = 0; i < first.size(); ++i) {
      const double steps = phase_step(axis, sources[i].*axis.coordinate) / knot_step(axis);
      const double t = std::clamp(axis.half + steps, 0.0, 2 * axis.half);
      first[i] = static_cast<std::size_t>(t);
      fractions[i] = t - static_cast<double>(first[i]);
    }
    values = grid.interpolation({0, 1}, fractions.data(), fractions.size()) * window;
  }
};

/// [x, y], complex.
Matrix gather_on_knots(const std::vector<PointSource>& sources, const SampleAxis& x,
                       const SampleAxis& y) {
  Matrix weights(static_cast<std::size_t>(x.knots()), 2 * static_cast<std::size_t>(y.knots()));
  for_each_piece({0, sources.size()}, 64, [&](Range part) {
    const PointSource* own = &sources[part.begin];
    const KnotWeights down(x, own, part.size), across(y, own, part.size);
    const std::size_t width = across.values.columns();
    for (std::size_t i = 0; i < part.size; ++i) {
      const Complex weight =
          Complex(own[i].re, own[i].im) / (reading_window.transform(phase_step(x, own[i].x)) *
                                           reading_window.transform(phase_step(y, own[i].y)));
      Complex line[spreading_window.taps()];
      for (std::size_t b = 0; b < width; ++b) line[b] = weight * across.values[i][b];
      dispatch([&](auto path) {
        add_outer_product(
            path, {down.values[i], down.values.columns(), reinterpret_cast<const double*>(line),
                   2 * width, weights[down.first[i]] + 2 * across.first[i], weights.stride()});
      });
    }
  });
  return weights;
}

/// Row half ± i of the result is Σ_c e^{±j·i·phase_c}·(row c), which is C ± jS for the sums with
/// cosines and with sines.
Matrix sum_over_knots(const SampleAxis& axis, const Matrix& rows) {
  const bool spread = axis.own_knots.empty();
  const std::size_t half = static_cast<std::size_t>(axis.half), width = rows.columns() / 2;
  Vector steps(rows.rows());
  for (std::size_t c = 0; c < steps.size(); ++c) {
    steps[c] = spread ? (static_cast<double>(c) - middle_knot(axis)) * knot_step(axis)
                      : phase_step(axis, axis.own_knots[c]);
  }
  Matrix result(2 * half + 1, rows.columns());
  const double cost = static_cast<double>(rows.rows() * width) / 8;
  parallel_ranges(half + 1, 8, cost, [&](Range task) {
    Matrix waves(2 * task.size, steps.size());
    Vector phases(steps.size());
    for (std::size_t i = 0; i < task.size; ++i) {
      const auto order = static_cast<double>(task.begin + i);
      for (std::size_t c = 0; c < steps.size(); ++c) phases[c] = order * steps[c];
      const ResolvedAngles wave(phases, {0, phases.size()});
      const double gain = spread ? 1 / spreading_window.transform(order * knot_step(axis)) : 1;
      for (std::size_t c = 0; c < steps.size(); ++c) {
        waves[2 * i][c] = gain * wave.cos[c];
        waves[2 * i + 1][c] = gain * wave.sin[c];
      }
    }
    const Matrix sums = waves * rows;
    for (std::size_t i = 0; i < task.size; ++i) {
      const Complex *even = complex_row(sums, 2 * i), *odd = complex_row(sums, 2 * i + 1);
      Complex* above = complex_row(result, half + task.begin + i);
      Complex* below = complex_row(result, half - task.begin - i);
      for (std::size_t j = 0; j < width; ++j) {
        const Complex turned(-odd[j].imag(), odd[j].real());
        above[j] = even[j] + turned;
        below[j] = even[j] - turned;
      }
    }
  });
  return result;
}

}  // namespace

SampleAxis::SampleAxis(const std::vector<PointSource>& sources, double PointSource::* which)
    : coordinate(which) {
  Interval span;
  for (const PointSource& source : sources) span.include(source.*which);
  middle = span.middle();
  scale = std::max(2 * span.half() / pi, 0.5);
  half = std::ceil(scale * 1.000001) + reading_window.lead() + 1;
  for (const PointSource& source : sources) {
    const auto place = std::lower_bound(own_knots.begin(), own_knots.end(), source.*which);
    if (place != own_knots.end() && *place == source.*which) continue;
    own_knots.insert(place, source.*which);
    if (static_cast<double>(own_knots.size()) > even_knots(*this)) {
      own_knots.clear();
      break;
    }
  }
}

double SampleAxis::knots() const {
  return own_knots.empty() ? even_knots(*this) : static_cast<double>(own_knots.size());
}

double sampling_nanoseconds(std::size_t sources, const SampleAxis& x, const SampleAxis& y) {
  return 150 * static_cast<double>(sources) + 4 * x.samples() * y.samples() +
         x.samples() * y.knots() * (x.knots() + y.samples()) / 12;
}

Matrix sample_factor(const std::vector<PointSource>& sources, const SampleAxis& x,
                     const SampleAxis& y) {
  Matrix rows = gather_on_knots(sources, x, y);
  rows = sum_over_knots(x, rows);
  rows = transpose_of<Complex>(rows);
  return sum_over_knots(y, rows);
}

}  // namespace pifa_fast::detail
