#include "freeform/annealing.hpp"

#include <atomic>
#include <numeric>

#include "freeform/retuning.hpp"
#include "freeform/window.hpp"
#include "runtime/parallel.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::freeform {
namespace {

// A sweep's time goes as the square of the functions. So changes are made in the small tableau of a
// window, and only their sum in the whole one.
// The more functions that has, the more a window must do.
constexpr std::size_t tries_a_function = 12, functions_a_change = 6, fewest_functions = 300;
constexpr std::size_t tries_between_nudges = 8, tries_between_retunings = 256,
                      windows_between_ladders = 4;
constexpr double most_retuned = 1.5;  // a penalty that has grown more is beyond a ladder's help

class Chain {
 public:
  Chain(const Problem& problem, const Schedule& schedule, Candidate& best)
      : raster_(problem.raster),
        goal_(problem.goal),
        schedule_(schedule),
        best_(best),
        chance_(best.seed),
        copper_(best.copper),
        ladder_(best.ladder),
        waves_(goal_),
        other_waves_(goal_),
        outcomes_(problem.bare.groups()),
        tried_(outcomes_),
        penalties_(goal_.frequencies.size()),
        tried_penalties_(penalties_),
        retuning_(goal_, {}, {}) {
    for (std::size_t pixel = 0; pixel < copper_.size(); ++pixel) {
      if (raster_.free[pixel]) free_.push_back(pixel);
    }
    for (std::size_t function = 0; function < raster_.pixels_of.size(); ++function)
      carried_.push_back(raster_.carries(copper_, function));
  }

  template <class GoesOn>
  void run(const Tableau& bare, GoesOn&& goes_on) {
    if (!rate(bare) || schedule_.windows == 0) return;
    Tableau whole = bare;
    whole.toggle(carried_functions());
    for (std::size_t n = 0; n < schedule_.windows && goes_on(); ++n) {
      const double done = static_cast<double>(n) / static_cast<double>(schedule_.windows);
      temperature_ = schedule_.hot * std::pow(schedule_.cold / schedule_.hot, done);
      work_in_window(whole);
      if ((n + 1) % windows_between_ladders == 0) try_other_ladders(2, 10);
    }
  }

 private:
  Functions carried_functions() const {
    Functions found;
    for (std::size_t function = 0; function < carried_.size(); ++function) {
      if (carried_[function]) found.push_back(function);
    }
    return found;
  }

  bool rate(const Tableau& bare) {
    const auto corners = raster_.corners_round(copper_, free_);
    if (!corners || raster_.has_island(copper_)) return false;
    price_ = schedule_.corner_price * *corners;
    for (const std::size_t pixel : free_) price_ += schedule_.pixel_price * copper_[pixel];
    Functions all = carried_functions();
    Tableau own = bare.part(all);
    std::iota(all.begin(), all.end(), std::size_t{0});
    own.toggle(all);
    for (std::size_t group = 0; group < own.groups(); ++group)
      outcomes_[group] = own.outcome(group, {});
    const bool is_fresh = !ladder_.empty() && ladder_[0].value == 0;
    is_fresh ? try_other_ladders(16, 16) : take_if_under(ladder_, infinity);
    return penalty_ < infinity;
  }

  /// Of the tried penalties in the first groups. With fewer than all, it is too low.
  double tried_penalty(std::size_t groups) const {
    double worst = 0, sum = 0;
    for (std::size_t i = 0; i < groups * Quad::size; ++i)
      worst = std::max(worst, tried_penalties_[i]), sum += tried_penalties_[i];
    return (1 - schedule_.mean_share) * worst +
           schedule_.mean_share * sum / static_cast<double>(penalties_.size());
  }

  double penalty_with(const Ladder& ladder, const std::vector<Outcome>& outcomes) {
    other_waves_.set(ladder), other_waves_.penalize(outcomes, tried_penalties_);
    return tried_penalty(outcomes.size());
  }

  void keep_if_best() {
    const double cost = std::log(penalty_) + price_;
    if (cost < best_.cost) best_.copper = copper_, best_.ladder = ladder_, best_.cost = cost;
  }

  void take_if_under(const Ladder& ladder, double limit) {
    if (const double penalty = penalty_with(ladder, outcomes_); penalty < limit) {
      ladder_ = ladder, waves_ = other_waves_, penalty_ = penalty, penalties_ = tried_penalties_;
      keep_if_best();
    }
  }

  /// Each goes downhill in steps that grow while they succeed.
  void try_other_ladders(std::size_t fresh, std::size_t kindred) {
    for (std::size_t n = 0; n < fresh + kindred && !ladder_.empty(); ++n) {
      Ladder ladder = n < fresh || penalty_ == infinity
                          ? any_ladder(goal_, ladder_.size(), chance_)
                          : with_another_rung(goal_, ladder_, chance_);
      double least = infinity, share = 1;
      for (std::size_t step = 0; step < 40 * ladder.size() && share > 0.005; ++step) {
        const Ladder next = nudged(goal_, ladder, share, chance_);
        const double penalty = penalty_with(next, outcomes_);
        share = std::min(share * (penalty < least ? 1.5 : 0.93), 1.0);
        if (penalty < least) ladder = next, least = penalty;
      }
      take_if_under(ladder, penalty_ * std::exp(chance_.allowance(temperature_)));
    }
  }

  void work_in_window(Tableau& whole) {
    const Window window(raster_, free_, chance_);
    Functions own;
    places_.assign(carried_.size(), 0);
    for (std::size_t function = 0; function < carried_.size(); ++function) {
      bool may_change = false, may_carry = true;
      for (const std::size_t pixel : raster_.pixels_of[function])
        may_change |= window.holds(pixel), may_carry &= window.holds(pixel) || copper_[pixel];
      if (may_change && may_carry) places_[function] = own.size(), own.push_back(function);
    }
    const Copper before = carried_;
    Tableau part = whole.part(own);
    const std::size_t size = std::max(carried_.size(), fewest_functions);
    for (std::size_t n = 0, made = 0;
         n < tries_a_function * size && made < size / functions_a_change; ++n) {
      if (n % tries_between_retunings == 0) retuning_ = Retuning(goal_, ladder_, outcomes_);
      made += try_change(window, part);
      if (!ladder_.empty() && n % tries_between_nudges == 0) {
        take_if_under(nudged(goal_, ladder_, 0.1 * chance_.uniform(), chance_),
                      penalty_ * std::exp(chance_.allowance(temperature_)));
      }
    }
    Functions changed;
    std::copy_if(own.begin(), own.end(), std::back_inserter(changed),
                 [&](std::size_t function) { return before[function] != carried_[function]; });
    whole.toggle(changed);
  }

  void flip() {
    for (const std::size_t pixel : flipped_) copper_[pixel] ^= 1;
  }

  bool try_change(const Window& window, Tableau& part) {
    window.propose(copper_, chance_, flipped_);
    if (flipped_.empty()) return false;
    const int before = *raster_.corners_round(copper_, flipped_);
    flip();
    const auto after = raster_.corners_round(copper_, flipped_);
    if (after && is_taken(part, *after - before)) return true;
    flip();
    return false;
  }

  /// For the pixels that were just flipped.
  bool is_taken(Tableau& part, int more_corners) {
    double price = price_ + schedule_.corner_price * more_corners;
    toggled_.clear(), pivots_.clear();
    for (const std::size_t pixel : flipped_) {
      price += copper_[pixel] ? schedule_.pixel_price : -schedule_.pixel_price;
      for (const std::size_t function : raster_.functions_of[pixel]) {
        if (raster_.carries(copper_, function) != (carried_[function] != 0) &&
            std::find(toggled_.begin(), toggled_.end(), function) == toggled_.end())
          toggled_.push_back(function), pivots_.push_back(places_[function]);
      }
    }
    if (pivots_.size() > most_pivots) return false;

    const double limit = penalty_ * std::exp(price_ - price + chance_.allowance(temperature_));
    ++best_.changes_judged;
    for (std::size_t group = 0; group < tried_.size(); ++group) {
      waves_.penalize(group, tried_[group] = part.outcome(group, pivots_), tried_penalties_);
      if (!(tried_penalty(group + 1) < (ladder_.empty() ? 1 : most_retuned) * limit)) return false;
    }
    retuned_ = ladder_;
    if (!(tried_penalty(tried_.size()) < limit)) {
      retuning_.apply(penalties_, tried_penalties_, retuned_);
      if (!(penalty_with(retuned_, tried_) < limit)) return false;
    }
    if (raster_.has_island(copper_)) return false;

    part.toggle(pivots_);
    for (const std::size_t function : toggled_) carried_[function] ^= 1;
    outcomes_.swap(tried_), price_ = price;
    take_if_under(retuned_, infinity);
    return true;
  }

  const Raster& raster_;
  const Goal& goal_;
  const Schedule& schedule_;
  Candidate& best_;
  Chance chance_;
  Pixels free_;
  double temperature_ = 0;

  Copper copper_, carried_;  // by pixel, and by function
  Ladder ladder_, retuned_;
  Waves waves_, other_waves_;
  std::vector<Outcome> outcomes_, tried_;
  Vector penalties_, tried_penalties_;
  Retuning retuning_;
  double penalty_ = infinity, price_ = 0;

  Pixels flipped_;
  Functions places_, toggled_, pivots_;  // the pivots are the toggled functions' places in the part
};

}  // namespace

void anneal(const Problem& problem, const Schedule& schedule, std::vector<Candidate>& candidates) {
  Stage stage("shaping the copper", candidates.size() * schedule.windows + 1);
  std::atomic<bool> is_stopped{false};
  run_tasks(candidates.size(), 1e9, [&](std::size_t i) {
    try {
      Chain(problem, schedule, candidates[i]).run(problem.bare, [&] {
        stage.advance(), check_interrupt();
        return !is_stopped;
      });
    } catch (...) {
      is_stopped = true;
      throw;
    }
  });
}

}  // namespace pifa_fast::detail::freeform
