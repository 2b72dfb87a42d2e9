// V = s(x) sin βy with β = (m − ½)π/L, and s = cos(q(x + W/2)) with q = nπ/W, or an illumination.
#include <limits>
#include <stdexcept>

#include "math/quadrature.hpp"
#include "runtime/errors.hpp"
#include "runtime/parallel.hpp"
#include "shapes/map_kernels.hpp"
#include "shapes/mode.hpp"
#include "shapes/outline.hpp"

namespace pifa_fast::detail {
namespace {

constexpr double nan = std::numeric_limits<double>::quiet_NaN();

Profile illuminated(const Illumination& illumination, double width) {
  const double c = illumination.pedestal;
  require(c >= 0 && c <= 1, "the pedestal c", "from 0 to 1", c);
  const bool negative = illumination.kind == Illumination::Kind::negative_pedestal;
  return {{{0, negative ? 1 : c, 0}, {pi / width, negative ? c - 1 : 1 - c, 0}}};
}

// cos(qx + nπ/2)
Profile half_waves(int n, double q) {
  const double sign = (n + 1) / 2 % 2 == 0 ? 1 : -1;
  return {{n % 2 == 0 ? Wave{q, sign, 0} : Wave{q, 0, sign}}};
}

class RectangleMode final : public Mode {
 public:
  RectangleMode(const Rectangle& plate, const ModeChoice& choice, ModeIndex index, double growth)
      : plate_(plate),
        length_(plate.length + growth),
        width_(plate.width + 2 * growth),
        q_(index.n * pi / width_),
        beta_((index.m - 0.5) * pi / length_),
        rim_{length_,
             width_,
             choice.illumination ? illuminated(*choice.illumination, width_)
                                 : half_waves(index.n, q_),
             {{{beta_, 0, 1}}},
             index.n % 2 == 0,
             choice.side_slots} {}

  double wavenumber() const override { return std::hypot(q_, beta_); }

  RimIntegrals rim_integrals() const override {
    return {(end_integral() + length_) / norm(),
            (q_ * q_ * width_ / 2 + beta_ * beta_ * length_) / norm()};
  }

  // The end slot with itself, each side with itself and with the other, and the two corners.
  double rim_reaction(double k, double b) const override {
    const Rule across = graded_rule(width_, b, k + q_), along = graded_rule(length_, b, k + beta_);
    const double end = integrate(across, [&](double d) {
      const Overlaps overlaps(q_, width_, d);
      return (q_ * q_ * overlaps.sines - k * k * overlaps.cosines) * reactive_kernel(k, b, d * d);
    });
    const double facing = rim_.symmetric ? -1 : 1;
    const double sides = 2 * integrate(along, [&](double d) {
                           const Overlaps overlaps(beta_, length_, d);
                           return (beta_ * beta_ * overlaps.cosines - k * k * overlaps.sines) *
                                  (reactive_kernel(k, b, d * d) +
                                   facing * reactive_kernel(k, b, d * d + width_ * width_));
                         });
    return (end + sides + (q_ == 0 ? 0 : corners(k, b, across, along))) / norm();
  }

  double voltage(double x, double y) const override { return rim_.across(x) * rim_.along(y); }

  double squared_voltage_integral() const override {
    double mean = 0;
    for (const Wave& a : rim_.across.waves) {
      for (const Wave& b : rim_.across.waves) {
        const double difference = sinc((a.rate - b.rate) * width_ / 2);
        const double sum = sinc((a.rate + b.rate) * width_ / 2);
        mean +=
            (a.cosine * b.cosine * (difference + sum) + a.sine * b.sine * (difference - sum)) / 2;
      }
    }
    return mean * width_ * length_ / 2;
  }

  Rim rim() const override { return rim_; }

  void map_squared_voltage(const Values& x, const Values& y, Complex scale,
                           Complex* out) const override {
    const Reach reach = reach_at(plate_, 0);
    const auto prepare = [&](Range columns) {
      std::vector<Complex> column_factors(columns.size);
      for (std::size_t j = 0; j < columns.size; ++j) {
        const double at = y[columns.begin + j], along = reach.holds(at) ? rim_.along(at) : nan;
        column_factors[j] = scale * (along * along);
      }
      return column_factors;
    };
    const auto fill = [&](const std::vector<Complex>& column_factors, Range rows, Range columns) {
      for (std::size_t i = rows.begin; i < rows.end(); ++i) {
        const double across = reach_at(plate_, x[i]).holds(0) ? rim_.across(x[i]) : nan;
        dispatch([&](auto path) {
          scale_row(path, across * across, reinterpret_cast<const double*>(column_factors.data()),
                    2 * columns.size,
                    reinterpret_cast<double*>(out + i * y.size() + columns.begin));
        });
      }
    };
    parallel_tiles({x.size(), y.size()}, {64, 1024}, 1, prepare, fill);
  }

 private:
  double end_integral() const { return q_ == 0 ? width_ : width_ / 2; }
  double norm() const { return end_integral() * length_ / 2; }

  // −4qβ ∬ sin qξ sin βη cos(kR)/R, with ξ and η measured from a corner. There t̂·t̂′ = 0.
  double corners(double k, double b, const Rule& across, Rule along) const {
    for (Node& node : along) node.weight *= std::sin(beta_ * node.x);
    return -4 * q_ * beta_ * integrate(across, [&](double xi) {
      return std::sin(q_ * xi) * integrate(along, [&](double eta) {
               return reactive_kernel(k, b, xi * xi + eta * eta);
             });
    });
  }

  Rectangle plate_;
  double length_, width_, q_, beta_;
  RectangleRim rim_;
};

}  // namespace

std::unique_ptr<Mode> make_mode(const Rectangle& plate, const ModeChoice& choice, double growth) {
  const ModeIndex index = checked_index(choice, 0, "rectangle");
  if (choice.illumination && index.n != 0) {
    throw std::invalid_argument(
        "illumination replaces the uniform end slot of a mode (0, m), but this mode has n = " +
        std::to_string(index.n));
  }
  return std::make_unique<RectangleMode>(plate, choice, index, growth);
}

}  // namespace pifa_fast::detail
