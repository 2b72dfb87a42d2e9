#pragma once

#include <atomic>
#include <cstddef>

#include "pifa_fast/runtime.hpp"

namespace pifa_fast::detail {

/// While it lives, it is its thread's `current_progress`, unless that thread is in a stage already.
/// Any thread may advance it.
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

}  // namespace pifa_fast::detail
