#include "freeform/goal.hpp"

#include <algorithm>

namespace pifa_fast::detail::freeform {
namespace {

/// sum + a·b
Quad plus_product(Quad sum, const Quad& a, const Quad& b) {
  for (std::size_t i = 0; i < Quad::size; ++i) {
    sum.re[i] += a.re[i] * b.re[i] - a.im[i] * b.im[i];
    sum.im[i] += a.re[i] * b.im[i] + a.im[i] * b.re[i];
  }
  return sum;
}

}  // namespace

void Goal::scale(Rung& rung, double step) const {
  const PartRange& range = range_of(rung);
  step = std::clamp(step, -1.0, 1.0);
  rung.value = std::clamp(rung.value * (2 + step) / (2 - step), range.least, range.most);
}

Waves::Waves(const Goal& goal) : goal_(&goal), pairs_(goal.frequencies.size() / Quad::size) {
  set({});
}

void Waves::set(const Ladder& ladder) {
  constexpr Quad one{{1, 1, 1, 1}, {}};
  std::fill(pairs_.begin(), pairs_.end(), Pair{{one, {}}, {{}, one}});
  for (const Rung& rung : ladder) {
    // Its impedance in series, or else its admittance, is this times ω·value or over it.
    Complex unit(1 / goal_->range_of(rung).q, rung.is_inductor ? 1 : -1);
    if (!rung.is_series) unit = std::conj(unit) / (unit.real() * unit.real() + 1);
    const double* hertz = goal_->frequencies.data();
    for (auto& [volts, amperes] : pairs_) {
      Quad factor;
      for (std::size_t i = 0; i < Quad::size; ++i) {
        const double product = 2 * pi * rung.value * *hertz++;
        const double size = rung.is_series == rung.is_inductor ? product : 1 / product;
        factor.re[i] = size * unit.real(), factor.im[i] = size * unit.imag();
      }
      Linear &to = rung.is_series ? volts : amperes, &from = rung.is_series ? amperes : volts;
      to = {plus_product(to.constant, factor, from.constant),
            plus_product(to.slope, factor, from.slope)};
    }
  }
}

void Waves::penalize(std::size_t group, const Outcome& outcome, Vector& penalties) const {
  const auto& [of_volts, of_amperes] = pairs_[group];
  const Quad volts = plus_product(of_volts.constant, of_volts.slope, outcome.admittance);
  const Quad amperes = plus_product(of_amperes.constant, of_amperes.slope, outcome.admittance);
  const double ohms = goal_->line_impedance, scale = 0.25 / ohms;
  for (std::size_t i = 0; i < Quad::size; ++i) {
    const double re = volts.re[i] - ohms * amperes.re[i], im = volts.im[i] - ohms * amperes.im[i];
    const double reflected = scale * (re * re + im * im);
    // The corrections of a mesh's loss may leave it a little indefinite, and a search would find
    // that.
    const double over = 1 / std::min(outcome.radiated[i], outcome.admittance.re[i]);
    const double accepted = volts.re[i] * amperes.re[i] + volts.im[i] * amperes.im[i];
    double penalty = (accepted + (1 + goal_->reflection_weight) * reflected) * over;
    if (goal_->squares_efficiency) penalty *= accepted * over;
    if (!goal_->is_matched) penalty = accepted * over - 1;
    // Rounding may swamp the conductance of a shape that hardly radiates.
    penalties[group * Quad::size + i] = penalty > 0 && accepted > 0 ? penalty : infinity;
  }
}

void Waves::penalize(const std::vector<Outcome>& outcomes, Vector& penalties) const {
  for (std::size_t group = 0; group < outcomes.size(); ++group)
    penalize(group, outcomes[group], penalties);
}

// Useful parts have reactances within a decade or so of the line's.
Ladder any_ladder(const Goal& goal, std::size_t parts, Chance& chance) {
  Ladder ladder;
  while (ladder.size() < parts) {
    Rung rung{chance.below(2) == 0, chance.below(2) == 0, 0};
    if (goal.range_of(rung).most == 0) continue;
    const double ohms =
        goal.line_impedance * std::exp(4 * chance.uniform() - (rung.is_series ? 2.5 : 1.5));
    const double omega = 2 * pi * goal.frequencies[chance.below(goal.frequencies.size())];
    rung.value = (rung.is_inductor ? ohms : 1 / ohms) / omega;
    ladder.push_back(rung);
  }
  return nudged(goal, ladder, 0, chance);
}

Ladder with_another_rung(const Goal& goal, Ladder ladder, Chance& chance) {
  const auto any_place = [&](std::size_t count) {
    return ladder.begin() + static_cast<std::ptrdiff_t>(chance.below(count));
  };
  ladder.erase(any_place(ladder.size()));
  const Rung rung = any_ladder(goal, 1, chance)[0];
  ladder.insert(any_place(ladder.size() + 1), rung);
  return ladder;
}

Ladder nudged(const Goal& goal, Ladder ladder, double share, Chance& chance) {
  for (Rung& rung : ladder) goal.scale(rung, share * (2 * chance.uniform() - 1));
  return ladder;
}

}  // namespace pifa_fast::detail::freeform
