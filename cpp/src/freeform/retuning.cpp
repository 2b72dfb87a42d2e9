#include "freeform/retuning.hpp"

namespace pifa_fast::detail::freeform {
namespace {

constexpr double probing_step = 1e-3, ridge = 0.02, weight_power = 8;

/// Nearly, and much sooner.
double log_ratio(double above, double below) { return 2 * (above - below) / (above + below); }

}  // namespace

Retuning::Retuning(const Goal& goal, const Ladder& ladder, const std::vector<Outcome>& outcomes)
    : goal_(&goal) {
  const std::size_t count = goal.frequencies.size(), rungs = ladder.size();
  if (rungs == 0) return;
  Waves waves(goal);
  Vector now(count), weights;
  waves.set(ladder), waves.penalize(outcomes, now);
  const double worst = *std::max_element(now.begin(), now.end());
  for (const double penalty : now) weights.push_back(std::pow(penalty / worst, weight_power));
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);

  std::vector<Vector> slopes(rungs, now);
  steps_ = slopes;
  for (std::size_t r = 0; r < rungs; ++r) {
    Ladder probed = ladder;
    probed[r].value *= 1 + probing_step;
    waves.set(probed), waves.penalize(outcomes, slopes[r]);
    for (std::size_t i = 0; i < count; ++i)
      slopes[r][i] = log_ratio(slopes[r][i], now[i]) / probing_step;
    const double mean = dot(slopes[r].data(), weights.data(), count) / total;
    for (std::size_t i = 0; i < count; ++i) steps_[r][i] = -weights[i] * (slopes[r][i] -= mean);
  }
  double normal[most_rungs][most_rungs];
  for (std::size_t r = 0; r < rungs; ++r) {
    for (std::size_t s = 0; s < rungs; ++s)
      normal[r][s] = ridge * total * (r == s) - dot(steps_[r].data(), slopes[s].data(), count);
  }
  for (std::size_t r = 0; r < rungs; ++r) {  // Gauss-Jordan
    for (std::size_t s = 0; s < rungs; ++s) {
      const double factor = (s == r ? 0 : -normal[s][r] / normal[r][r]);
      add_multiple(normal[s], factor, normal[r], rungs);
      add_multiple(steps_[s].data(), factor, steps_[r].data(), count);
    }
  }
  for (std::size_t r = 0; r < rungs; ++r) {
    for (double& step : steps_[r]) step /= normal[r][r];
  }
}

void Retuning::apply(const Vector& before, const Vector& after, Ladder& ladder) const {
  double sums[most_rungs] = {};
  for (std::size_t i = 0; i < before.size(); ++i) {
    const double change = log_ratio(after[i], before[i]);
    for (std::size_t r = 0; r < ladder.size(); ++r) sums[r] += steps_[r][i] * change;
  }
  for (std::size_t r = 0; r < ladder.size(); ++r) {
    if (std::isfinite(sums[r])) goal_->scale(ladder[r], sums[r]);
  }
}

}  // namespace pifa_fast::detail::freeform
