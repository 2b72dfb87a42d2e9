// Simulated annealing of pixels and of a ladder's values. See "The method" in docs/free-form.md.
#pragma once

#include "freeform/goal.hpp"
#include "freeform/raster.hpp"

namespace pifa_fast::detail::freeform {

struct Problem {
  Raster raster;
  Tableau bare;
  Goal goal;
};

/// The cost is the logarithm of the worst penalty, and a price for each corner and each pixel.
struct Schedule {
  std::size_t windows;  // how many parts of the region are worked on in turn; 0 only rates a design
  double hot, cold;
  double corner_price, pixel_price;
  double mean_share;  // of the mean penalty, mixed with the worst, so that all frequencies guide
};

struct Candidate {
  Copper copper;
  Ladder ladder;  // a value of 0 has it chosen afresh
  std::uint64_t seed;
  double cost = infinity;
  std::size_t changes_judged = 0;
};

/// Each candidate is a chain of its own, on any thread, and becomes the best that its chain finds.
/// If it is interrupted, they are the best so far. One that breaks a rule keeps an infinite cost.
void anneal(const Problem& problem, const Schedule& schedule, std::vector<Candidate>& candidates);

}  // namespace pifa_fast::detail::freeform
