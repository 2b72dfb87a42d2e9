#include "dielectric/heat_kernel.hpp"

#include <cmath>
#include <map>

namespace pifa_fast::detail::fullwave {
namespace {

struct HeatPlace {
  double x;
  int integrals;  // 0 or 1
};

/// e^{−s²/σ²}/(σ√π), integrated that many times.
double gaussian_integral(int times, double s, double sigma) {
  const double u = std::abs(s) / sigma;
  const double bell = u < 6 && times != 1 ? std::exp(-u * u) / std::sqrt(pi) : 0;
  if (times == 0) return bell / sigma;
  const double half = u < 6 ? std::erf(u) / 2 : 0.5;
  return times == 1 ? std::copysign(half, s) : std::abs(s) * half + sigma * bell / 2;
}

double by_images(HeatPlace a, HeatPlace b, double length, double time) {
  const auto at = [&](double s) {
    return gaussian_integral(a.integrals + b.integrals, s, 2 * std::sqrt(time));
  };
  return (b.integrals ? -1 : 1) * at(a.x - b.x) + at(a.x + b.x) + at(a.x + b.x - 2 * length);
}

// One image in each end serves up to √t = length/8, and from there on these modes do: both to 1e-7.
constexpr std::size_t rod_modes = 12;

}  // namespace

Vector falling_times(double longest, double shortest) {
  Vector all{longest};
  while (all.back() > shortest * shortest) all.push_back(all.back() * std::exp(-time_step));
  return all;
}

HeatKernelTable::HeatKernelTable(double length, const std::vector<Stretch>& stretches,
                                 const Vector& times, bool nearest_images,
                                 const std::vector<bool>& asked) {
  std::vector<HeatPlace> places;
  std::map<std::pair<double, int>, std::size_t> known;
  const auto place = [&](double x, int integrals) {
    const auto [found, is_new] = known.try_emplace({x, integrals}, places.size());
    if (is_new) places.push_back({x, integrals});
    return found->second;
  };
  for (const auto& [low, high] : stretches) {
    const bool point = low == high;
    const double weight = point ? 0.5 : 1 / (high - low);
    terms_.push_back(
        {{{place(high, !point), weight}, {place(low, !point), point ? 0.5 : -weight}}});
  }
  std::vector<bool> needed(places.size(), asked.empty());
  for (std::size_t i = 0; i < asked.size(); ++i) {
    if (asked[i]) needed[terms_[i][0].place] = needed[terms_[i][1].place] = true;
  }

  Matrix modes(places.size(), rod_modes), decays(rod_modes, times.size());
  for (std::size_t m = 0; m < rod_modes; ++m) {
    const double k = pi * static_cast<double>(m) / length;
    for (std::size_t i = 0; i < places.size(); ++i) {
      const auto [x, integrals] = places[i];
      modes[i][m] = !integrals ? std::cos(k * x) : m > 0 ? std::sin(k * x) / k : x;
    }
    for (std::size_t n = 0; n < times.size(); ++n) {
      decays[m][n] = (m > 0 ? 2 : 1) / length * std::exp(-k * k * times[n]);
    }
  }
  values_ = Matrix(triangle_size(places.size()), times.size());
  const auto cost = static_cast<double>(10 * places.size() * times.size());
  parallel_ranges(places.size(), 8, cost, [&](Range rows) {
    for (std::size_t i = rows.begin; i < rows.end(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        if (!needed[i] && !needed[j]) continue;
        double* value = values_[triangle_index(i, j)];
        for (std::size_t n = 0; n < times.size(); ++n) {
          if (nearest_images || 64 * times[n] < length * length) {
            value[n] = by_images(places[i], places[j], length, times[n]);
            continue;
          }
          for (std::size_t m = 0; m < rod_modes; ++m) {
            value[n] += modes[i][m] * modes[j][m] * decays[m][n];
          }
        }
      }
    }
  });
}

Matrix HeatKernelTable::means_with(std::size_t stretch) const {
  Matrix means(terms_.size(), values_.columns());
  for (std::size_t other = 0; other < terms_.size(); ++other) {
    double* mean = means[other];
    for (const Term& a : terms_[stretch]) {
      for (const Term& b : terms_[other]) {
        const double *value = values_[triangle_index(a.place, b.place)],
                     weight = a.weight * b.weight;
        for (std::size_t n = 0; n < means.columns(); ++n) mean[n] += weight * value[n];
      }
    }
  }
  return means;
}

}  // namespace pifa_fast::detail::fullwave
