#pragma once

#include <atomic>

#include "math/aligned_array.hpp"

namespace pifa_fast::detail::fullwave {

/// While one lives, the panels that its thread fills take the memory of those that it filled
/// before, once nobody holds them. New pages would cost a band a fifth of its time.
class PanelMemory {
 public:
  PanelMemory() { current_ = outer_ ? outer_ : this; }
  ~PanelMemory() { current_ = outer_; }
  PanelMemory(const PanelMemory&) = delete;
  PanelMemory& operator=(const PanelMemory&) = delete;

  static std::shared_ptr<float[]> take(std::size_t count) {
    if (!current_) return aligned_array<float>(count);
    std::shared_ptr<float[]>& kept = current_->kept_;
    if (kept.use_count() == 1 && current_->count_ >= count) {
      std::atomic_thread_fence(std::memory_order_acquire);  // another thread may have read it last
      return kept;
    }
    kept.reset();
    return kept = aligned_array<float>(current_->count_ = count);
  }

 private:
  static inline thread_local PanelMemory* current_ = nullptr;

  PanelMemory* outer_ = current_;
  std::shared_ptr<float[]> kept_;
  std::size_t count_ = 0;
};

}  // namespace pifa_fast::detail::fullwave
