// ψ = scale·J_n(χρ/a)/J_n(χ)·sin nφ, with χ a zero of J_n′.
#include <algorithm>

#include "math/bessel.hpp"
#include "math/chebyshev.hpp"
#include "math/products.hpp"
#include "runtime/caches.hpp"
#include "shapes/cavity.hpp"
#include "shapes/feed_map.hpp"
#include "shapes/outline.hpp"

namespace pifa_fast::detail {
namespace {

struct DiscMode {
  int n;
  double chi, scale, rim_bessel;
};

/// How many columns of complex coefficients there are, up to the last that passes 1e-12 of the
/// largest.
std::size_t significant_columns(const Matrix& series) {
  Vector sizes(series.columns() / 2);
  for (std::size_t n = 0; n < series.rows(); ++n) {
    for (std::size_t p = 0; p < series.columns(); ++p) {
      sizes[p / 2] = std::max(sizes[p / 2], std::abs(series[n][p]));
    }
  }
  const double least = 1e-12 * *std::max_element(sizes.begin(), sizes.end());
  while (sizes.back() < least) sizes.pop_back();
  return sizes.size();
}

class SemicircleCavity final : public Cavity {
 public:
  SemicircleCavity(const Semicircle& plate, double radius, std::vector<DiscMode> modes)
      : plate_(plate), radius_(radius), modes_(std::move(modes)) {
    std::stable_sort(modes_.begin(), modes_.end(),
                     [](const DiscMode& a, const DiscMode& b) { return a.chi > b.chi; });
    for (const DiscMode& mode : modes_) top_order_ = std::max(top_order_, mode.n);
  }

  Vector wavenumbers() const override {
    Vector wavenumbers;
    for (const DiscMode& mode : modes_) wavenumbers.push_back(mode.chi / radius_);
    return wavenumbers;
  }

  Vector modes_at(Point at) const override {
    const double s = std::hypot(at.x, at.y) / radius_, phi = std::atan2(at.y, std::abs(at.x));
    Vector values;
    for (const DiscMode& mode : modes_) {
      const double mirror = at.x < 0 && mode.n % 2 == 0 ? -1 : 1;
      values.push_back(mirror * mode.scale * bessel_j(mode.n, mode.chi * s) / mode.rim_bessel *
                       std::sin(mode.n * phi));
    }
    return values;
  }

  // The source has an image in the short, and both have one in the arc.
  double regular_green(Point at, Point source) const override {
    const Complex z = Complex(at.x, at.y) / radius_, w = Complex(source.x, source.y) / radius_;
    const Complex ratio = (z - std::conj(w)) * (1.0 - z * w) / (1.0 - z * std::conj(w));
    return std::log(radius_ * std::abs(ratio)) / (2 * pi);
  }

  Matrix rim_overlaps(const std::function<double(double)>& weight) const override {
    Vector of_order;
    for (int n = 1; n <= top_order_; ++n) of_order.push_back(weight(n / radius_));
    Matrix overlaps(modes_.size(), modes_.size());
    for (std::size_t i = 0; i < modes_.size(); ++i) {
      for (std::size_t j = 0; j < modes_.size(); ++j) {
        if (modes_[i].n != modes_[j].n) continue;
        overlaps[i][j] = pi / 2 * radius_ * modes_[i].scale * modes_[j].scale * of_order[wave(i)];
      }
    }
    return overlaps;
  }

  // Points an angle δ apart are 2a sin(δ/2) apart, and t̂·t̂′ = cos δ.
  Matrix rim_moments(const DistanceBasis& basis) const override {
    Rule rule = graded_rule(pi, basis.b() / radius_, basis.top() * radius_ + top_order_ + 1);
    Vector orders;
    for (int n = 1; n <= top_order_; ++n) orders.push_back(n);
    const WaveOverlaps overlaps(WaveOverlaps::Kind::sines, orders, pi, rule);
    const auto chord = [&](double delta) { return std::pow(2 * radius_ * std::sin(delta / 2), 2); };
    const Matrix slopes = overlaps.slopes * basis.table(rule, chord);
    for (Node& node : rule) node.weight *= radius_ * radius_ * std::cos(node.x);
    const Matrix values = overlaps.values * basis.table(rule, chord);

    Matrix moments(triangle_size(modes_.size()), 2 * basis.size());
    for (std::size_t i = 0; i < modes_.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        if ((wave(i) + wave(j)) % 2 != 0) continue;
        const double scale = modes_[i].scale * modes_[j].scale;
        const std::size_t pair = triangle_index(wave(i), wave(j));
        double* row = moments[triangle_index(i, j)];
        for (std::size_t m = 0; m < basis.size(); ++m) {
          row[m] = scale * slopes[pair][m];
          row[basis.size() + m] = scale * values[pair][m];
        }
      }
    }
    return moments;
  }

  // On an arc the phase swings to and fro, which takes more nodes than a steady turn.
  std::vector<RimNode> rim_rule(double k) const override {
    std::vector<RimNode> nodes;
    for (const Node& node : wave_rule(pi, top_order_ + 1.5 * k * radius_ + 4)) {
      const Point at{radius_ * std::cos(node.x), radius_ * std::sin(node.x)};
      nodes.push_back({at, {-at.y * node.weight, at.x * node.weight}});
    }
    return nodes;
  }

  std::vector<AreaNode> area_rule(double k) const override {
    std::vector<AreaNode> nodes;
    const Rule around = rough_wave_rule(pi, 3 * k * radius_ + 1);
    for (const Node& ring : rough_wave_rule(radius_, 2 * k)) {
      for (const Node& node : around) {
        nodes.push_back({{ring.x * std::cos(node.x), ring.x * std::sin(node.x)},
                         ring.x * ring.weight * node.weight});
      }
    }
    return nodes;
  }

  double diameter() const override { return 2 * radius_; }
  double end() const override { return radius_; }

  // ψᵀKψ is band-limited and even in x, so it is a short Chebyshev series in x² and y. With
  // u + jv = (x + jy)/a, the rest is g = acosh(y/r)/2π + ln(1 + 4v²/(1 − u² − v²)²)/4π.
  void map(const FeedForm& form, const Values& x, const Values& y, Complex* out) const override {
    const ChebyshevGrid across(order_for(2) / 2 + 1), along(order_for(1));
    const Matrix series = fitted(form, across, along);
    const std::size_t terms = significant_columns(series);
    const auto row = [&](double at, double* weights) {
      chebyshev_values(2 * std::pow(at / plate_.radius, 2) - 1, terms, weights);
      const Reach reach = reach_at(plate_, at);
      return ImageRow{(1 - at / radius_) * (1 + at / radius_), 0, reach.low, reach.high};
    };
    const auto column = [&](double at, Complex* entries) {
      Matrix values(1, along.size());
      chebyshev_values(2 * at / plate_.radius - 1, along.size(), values[0]);
      multiply_into(values, series, 0, terms, entries, 0);
      const double wire = std::acosh(std::max(at / form.probe_radius, 1.0)) / (2 * pi);
      entries[0] += form.square.ohms(wire) + form.probe_resistance;
      const double v_squared = std::pow(at / radius_, 2);
      return ImageColumn{-v_squared, 4 * v_squared};
    };
    FeedMap{terms, ImageTerm::arc, form.square.ohms(1 / (4 * pi)), row, column}.fill(x, y, out);
  }

 private:
  std::size_t wave(std::size_t mode) const { return static_cast<std::size_t>(modes_[mode].n - 1); }

  /// The Chebyshev terms that hold a product of two modes over this many radii, to about 1e-10.
  std::size_t order_for(double radii) const {
    return static_cast<std::size_t>(rough_order(radii * modes_.front().chi));
  }

  /// [y, x²], complex: the coefficients of ψᵀKψ, in ohms.
  Matrix fitted(const FeedForm& form, const ChebyshevGrid& across,
                const ChebyshevGrid& along) const {
    const Matrix& samples = samples_.get([&] {
      Matrix all(along.size() * across.size(), modes_.size());
      parallel_ranges(all.rows(), 256, 250.0 * static_cast<double>(modes_.size()), [&](Range task) {
        for (std::size_t node = task.begin; node < task.end(); ++node) {
          const Vector values =
              sample({plate_.radius * std::sqrt((1 + across.node(node % across.size())) / 2),
                      plate_.radius * (1 + along.node(node / across.size())) / 2});
          std::copy(values.begin(), values.end(), all[node]);
        }
      });
      return all;
    });
    const Matrix re = samples * form.k.re, im = samples * form.k.im;
    Matrix grid(across.size(), 2 * along.size());
    for (std::size_t node = 0; node < samples.rows(); ++node) {
      complex_row(grid, node % across.size())[node / across.size()] =
          form.square.ohms({dot(samples[node], re[node], modes_.size()),
                            dot(samples[node], im[node], modes_.size())});
    }
    return along.fit() * transpose_of<Complex>(across.fit() * grid);
  }

  Semicircle plate_;
  double radius_;
  std::vector<DiscMode> modes_;
  int top_order_ = 0;
  Lazy<Matrix> samples_;  // of the modes, at the maps' Chebyshev nodes
};

}  // namespace

std::unique_ptr<Cavity> make_cavity(const Semicircle& plate, double growth, double highest) {
  const double radius = plate.radius + growth, top = highest * radius;
  if (top * top / 8 - top > most_modes) return nullptr;  // Weyl's law, with room to spare
  std::vector<DiscMode> modes;
  for (int n = 1; n < top; ++n) {
    for (int m = 1;; ++m) {
      const double chi = bessel_j_derivative_zero(n, m);
      if (chi > top) break;
      // Lommel's integral gives the norm.
      const double scale = 2 / (radius * std::sqrt(pi * (1 - n * n / (chi * chi))));
      modes.push_back({n, chi, scale, bessel_j(n, chi)});
    }
  }
  if (static_cast<double>(modes.size()) > most_modes) return nullptr;
  return std::make_unique<SemicircleCavity>(plate, radius, std::move(modes));
}

}  // namespace pifa_fast::detail
