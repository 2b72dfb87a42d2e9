// How far a long call has come. Its `Steps` share one bar out, and a `Stage` fills one step.
#pragma once

#include <atomic>
#include <cstddef>

#include "pifa_fast/runtime.hpp"

namespace pifa_fast::detail {

/// Work of one kind, which hides the stages and steps within it. Any thread may advance it.
class Stage {
 public:
  Stage(const char* name, std::size_t total);
  ~Stage();
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;

  void advance(std::size_t count = 1) { done_ += count; }
  Progress progress() const;

 private:
  const char* name_;
  std::size_t total_;
  std::atomic<std::size_t> done_{0};
};

/// Parts of a call that follow one another on one thread. Their weights are as their times, and add
/// up to `total`. Each is filled by the stage or the steps within it.
class Steps {
 public:
  explicit Steps(double total);
  ~Steps();
  Steps(const Steps&) = delete;
  Steps& operator=(const Steps&) = delete;

  /// Ends one step, and begins the next.
  void next(double weight = 1);

  /// The share of the whole call that is done, with this share of the step.
  double of_call(double of_step) const;

 private:
  const Steps* outer_;
  double total_, done_ = 0, weight_ = 0;
};

}  // namespace pifa_fast::detail
