// The strip's part of φᵀKφ is Σ_n H_n·w_n, where H_n is the potential of a current on the strip and
// w_n = Σ K_nn′H_n′ + 2Σ K_ni ψ_i. H_n is a series in cos(m·angle) that fades as e^{−mπy/width}.
#include <algorithm>

#include "math/chebyshev.hpp"
#include "math/chebyshev_kernels.hpp"
#include "shapes/rectangle_cavity.hpp"

namespace pifa_fast::detail {
namespace {

constexpr double strip_fade = 16;  // e^−strip_fade ends a series
constexpr double most_terms = 8192;

class StripMap {
 public:
  StripMap(const RectangleModes& cavity, const FeedForm& form, const Vector& x, const Vector& y)
      : cavity_(cavity),
        form_(form),
        x_(x),
        currents_(cavity.strip->currents()),
        cosines_(round_up(x.size(), pack_multiple)),
        waves_(cavity.q.size(), x.size()) {
    std::size_t longest = 1;
    for (const double at : y) longest = std::max(longest, terms_at(at));
    harmonics_ = cavity.strip->harmonics(longest);
    Vector values(waves_.rows());
    for (std::size_t i = 0; i < x.size(); ++i) {
      cosines_[i] = std::cos(cavity.box.angle(x[i]));
      chebyshev_values(cosines_[i], values.size(), values.data());
      for (std::size_t m = 0; m < values.size(); ++m) waves_[m][i] = values[m];
    }
  }

  /// A rough cost of one point.
  double nanoseconds(double y) const {
    const auto terms = static_cast<double>(terms_at(y));
    return terms > 0 ? static_cast<double>(currents_) * (2 + terms / 16) : 1e4;
  }

  void add_column(double y, Complex* out, std::size_t stride) const {
    const std::size_t terms = terms_at(y);
    if (terms == 0) {
      for (std::size_t i = 0; i < x_.size(); ++i) out[i * stride] += at_point({x_[i], y});
      return;
    }
    Matrix values(currents_ + waves_.rows(), cosines_.size());  // each H_n, then cos(m·angle)
    const Vector series = potentials(y, terms);
    dispatch([&](auto path) {
      sum_chebyshev(path, {series.data(), currents_, terms, cosines_.data(), cosines_.size(),
                           values[0], values.stride()});
    });
    for (std::size_t m = 0; m < waves_.rows(); ++m) {
      std::copy_n(waves_[m], x_.size(), values[currents_ + m]);
    }
    const Matrix w = mixing(y) * values;
    Vector re(x_.size()), im(x_.size());
    for (std::size_t n = 0; n < currents_; ++n) {
      for (std::size_t i = 0; i < x_.size(); ++i) {
        re[i] += values[n][i] * w[2 * n][i];
        im[i] += values[n][i] * w[2 * n + 1][i];
      }
    }
    for (std::size_t i = 0; i < x_.size(); ++i) out[i * stride] += Complex(re[i], im[i]);
  }

 private:
  Complex coupling(std::size_t current, std::size_t other) const {
    return form_.square.ohms(form_.k(cavity_.modes.size() + current, other));
  }

  /// 0 so near the strip's line that the series is too long.
  std::size_t terms_at(double y) const {
    const double reach = strip_fade / pi * cavity_.box.width;
    return most_terms * y > reach ? static_cast<std::size_t>(reach / y) + 2 : 0;
  }

  // [n, m]: each harmonic of H_n, times
  // (1 + e^{2q·start})·(e^{−qy} + e^{−q(2·end − y)})/(mπ(1 − e^{−2q·length})), with q = mπ/width.
  Vector potentials(double y, std::size_t terms) const {
    const CavityBox& box = cavity_.box;
    const double rate = pi / box.width;
    const double steps[] = {std::exp(2 * rate * box.start), std::exp(-rate * y),
                            std::exp(-rate * (2 * box.end - y)),
                            std::exp(-2 * rate * box.length())};
    double powers[] = {1, 1, 1, 1};
    const auto& [wall, direct, reflected, trip] = powers;
    Vector decay(terms, box.level_green(y, 0)), series(currents_ * terms);
    for (std::size_t m = 1; m < terms; ++m) {
      // Faded terms become exact zeros, since subnormal numbers are slow.
      for (std::size_t i = 0; i < 4; ++i) powers[i] = powers[i] > 1e-30 ? powers[i] * steps[i] : 0;
      decay[m] = (1 + wall) * (direct + reflected) / (pi * static_cast<double>(m) * (1 - trip));
    }
    for (std::size_t n = 0; n < currents_; ++n) {
      for (std::size_t m = 0; m < terms; ++m) series[n * terms + m] = harmonics_[n][m] * decay[m];
    }
    return series;
  }

  /// Re w_n and Im w_n, over each H_n′ and then each cos(m·angle).
  Matrix mixing(double y) const {
    Vector along = cavity_.kappa;
    for (double& rate : along) rate = std::cos(rate * (cavity_.box.end - y));
    const std::size_t modes = cavity_.modes.size();
    Matrix weights(2 * currents_, currents_ + waves_.rows());
    for (std::size_t n = 0; n < currents_; ++n) {
      const auto add = [&](std::size_t column, Complex value) {
        weights[2 * n][column] += value.real();
        weights[2 * n + 1][column] += value.imag();
      };
      for (std::size_t other = 0; other < currents_; ++other)
        add(other, coupling(n, modes + other));
      for (std::size_t i = 0; i < modes; ++i) {
        const BoxMode& mode = cavity_.modes[i];
        add(currents_ + mode.m, 2 * mode.scale * along[mode.l] * coupling(n, i));
      }
    }
    return weights;
  }

  Complex at_point(Point at) const {
    if (std::isnan(at.x)) return 0;
    check_interrupt();
    const Vector values = cavity_.values_at(at);
    const std::size_t modes = cavity_.modes.size();
    Complex sum = 0;
    for (std::size_t n = 0; n < currents_; ++n) {
      for (std::size_t i = 0; i < values.size(); ++i) {
        sum += (i < modes ? 2 : 1) * values[modes + n] * values[i] * coupling(n, i);
      }
    }
    return sum;
  }

  const RectangleModes& cavity_;
  const FeedForm& form_;
  const Vector& x_;
  std::size_t currents_;
  Vector cosines_;    // of each row's angle
  Matrix waves_;      // [m, rows]: cos(m·angle)
  Matrix harmonics_;  // [currents, m]
};

}  // namespace

void add_strip_map(const RectangleModes& cavity, const FeedForm& form, const Vector& x,
                   const Vector& y, Complex* out) {
  const StripMap strip(cavity, form, x, y);
  double cost = 0;
  for (const double at : y) cost += std::isnan(at) ? 0 : strip.nanoseconds(at);
  run_tasks(y.size(), cost * static_cast<double>(x.size()), [&](std::size_t j) {
    if (!std::isnan(y[j])) strip.add_column(y[j], out + j, y.size());
  });
}

}  // namespace pifa_fast::detail
