#include "freeform/goal.hpp"

#include <algorithm>

namespace pifa_fast::detail::freeform {
namespace {

/// With no check for infinities, which costs as much as the product.
Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

double squared(Complex a) { return a.real() * a.real() + a.imag() * a.imag(); }

}  // namespace

Waves::Waves(const Goal& goal, const Ladder& ladder) : goal_(&goal) {
  const double ohms = goal.line_impedance, scale = 0.5 / std::sqrt(ohms);
  waves_.reserve(goal.frequencies.size());
  for (const double frequency : goal.frequencies) {
    Linear volts{1, 0}, amperes{0, 1};
    for (const Rung& rung : ladder) {
      const double product = 2 * pi * frequency * rung.value;
      const Complex impedance = Complex(1 / goal.range_of(rung).q, rung.is_inductor ? 1 : -1) *
                                (rung.is_inductor ? product : 1 / product);
      const Complex factor = rung.is_series ? impedance : std::conj(impedance) / squared(impedance);
      Linear &to = rung.is_series ? volts : amperes, &from = rung.is_series ? amperes : volts;
      to.constant += times(factor, from.constant), to.slope += times(factor, from.slope);
    }
    const auto wave = [&](double signed_ohms) {
      return Linear{scale * (volts.constant + signed_ohms * amperes.constant),
                    scale * (volts.slope + signed_ohms * amperes.slope)};
    };
    waves_.push_back({wave(ohms), wave(-ohms)});
  }
}

void Waves::add(std::size_t group, const Outcome& outcome, Penalties& penalties) const {
  for (std::size_t lane = 0; lane < Quad::size; ++lane) {
    const Complex admittance(outcome.admittance.re[lane], outcome.admittance.im[lane]);
    const double radiated = outcome.radiated[lane];
    double penalty = admittance.real() / radiated - 1;
    if (goal_->is_matched) {
      const auto& [in, out] = waves_[group * Quad::size + lane];
      const double incident = squared(in.constant + times(in.slope, admittance));
      const double reflected = squared(out.constant + times(out.slope, admittance));
      penalty = (incident + goal_->reflection_weight * reflected) / radiated;
      if (goal_->squares_efficiency) penalty *= (incident - reflected) / radiated;
    }
    if (!(penalty > 0)) penalty = infinity;  // rounding has swamped the conductance
    penalties.worst = std::max(penalties.worst, penalty), penalties.sum += penalty;
  }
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

Ladder nudged(const Goal& goal, Ladder ladder, double share, Chance& chance) {
  for (Rung& rung : ladder) {
    const double step = share * (2 * chance.uniform() - 1);
    const PartRange& range = goal.range_of(rung);
    rung.value = std::clamp(rung.value * (2 + step) / (2 - step), range.least, range.most);
  }
  return ladder;
}

}  // namespace pifa_fast::detail::freeform
