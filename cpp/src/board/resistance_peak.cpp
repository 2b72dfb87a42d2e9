#include "board/resistance_peak.hpp"

#include <algorithm>
#include <cmath>

namespace pifa_fast::detail::fullwave {
namespace {

constexpr double scan_ratio = 1.01;

/// However sharp the peak, 1/R is nearly a parabola. Each round fits one over a shorter step.
ResistancePeak climb_peak(const std::function<Vector(const Vector&)>& resistances, double frequency,
                          double highest) {
  ResistancePeak peak{frequency, 0, 0};
  double step = frequency * (1 - 1 / scan_ratio);
  for (int round = 0; round < 6; ++round) {
    const double middle = std::min(peak.frequency, highest - step * (1 + 1e-9));
    const Vector ohms = resistances({middle - step, middle, middle + step});
    const double slope = (1 / ohms[2] - 1 / ohms[0]) / 2,
                 bend = 1 / ohms[2] + 1 / ohms[0] - 2 / ohms[1];
    if (!(bend > 0)) break;
    peak = {middle - step * std::clamp(slope / bend, -1.0, 1.0), ohms[1],
            middle / step * std::sqrt(ohms[1] * bend / 8)};
    step = std::max(step / 4, std::min(step, 0.003 * middle / peak.q));
  }
  return peak;
}

}  // namespace

std::optional<ResistancePeak> first_resistance_peak(
    const std::function<Vector(const Vector&)>& resistances, double lowest, double highest) {
  Vector hertz;
  for (double frequency = highest; frequency > lowest; frequency /= scan_ratio)
    hertz.push_back(frequency);
  std::reverse(hertz.begin(), hertz.end());
  const Vector ohms = resistances(hertz);
  std::vector<ResistancePeak> peaks;
  double most = 0;
  for (std::size_t i = 1; i + 1 < ohms.size(); ++i) {
    if (ohms[i] <= ohms[i - 1] || ohms[i] < ohms[i + 1]) continue;
    peaks.push_back(climb_peak(resistances, hertz[i], highest));
    most = std::max(most, peaks.back().resistance);
  }
  for (const ResistancePeak& peak : peaks) {
    if (peak.resistance > most / 5) return peak;
  }
  return {};
}

}  // namespace pifa_fast::detail::fullwave
