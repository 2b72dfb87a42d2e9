#include "runtime/stage.hpp"

#include <algorithm>

namespace pifa_fast {
namespace {

thread_local const detail::Stage* running_stage = nullptr;
thread_local const detail::Steps* innermost_steps = nullptr;
// Within steps. It keeps the bar from running back, and names what lies between two stages.
thread_local Progress furthest;

}  // namespace

detail::Stage::Stage(const char* name, std::size_t total) : name_(name), total_(total) {
  if (!running_stage) running_stage = this;
}

detail::Stage::~Stage() {
  if (running_stage != this) return;
  current_progress();
  running_stage = nullptr;
}

Progress detail::Stage::progress() const {
  return {name_,
          std::min(static_cast<double>(done_) / std::max(static_cast<double>(total_), 1.0), 1.0)};
}

detail::Steps::Steps(double total) : outer_(innermost_steps), total_(total) {
  if (running_stage) return;
  if (!outer_) furthest = {"preparing", 0};
  innermost_steps = this;
}

detail::Steps::~Steps() { innermost_steps = outer_; }

void detail::Steps::next(double weight) {
  done_ += weight_;
  weight_ = weight;
}

double detail::Steps::of_call(double of_step) const {
  const double own = total_ > 0 ? std::min((done_ + of_step * weight_) / total_, 1.0) : 0;
  return outer_ ? outer_->of_call(own) : own;
}

std::optional<Progress> current_progress() {
  if (!innermost_steps) {
    return running_stage ? std::optional(running_stage->progress()) : std::nullopt;
  }
  const Progress own = running_stage ? running_stage->progress() : Progress{furthest.stage, 0};
  furthest = {own.stage, std::max(furthest.done, innermost_steps->of_call(own.done))};
  return furthest;
}

}  // namespace pifa_fast
