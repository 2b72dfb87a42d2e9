#include "runtime/stage.hpp"

#include <algorithm>

namespace pifa_fast {
namespace {

thread_local const detail::Stage* running_stage = nullptr;

}  // namespace

detail::Stage::Stage(const char* name, std::size_t total) : name_(name), total_(total) {
  if (!running_stage) running_stage = this;
}

detail::Stage::~Stage() {
  if (running_stage == this) running_stage = nullptr;
}

Progress detail::Stage::progress() const {
  return {name_,
          std::min(static_cast<double>(done_) / std::max(static_cast<double>(total_), 1.0), 1.0)};
}

std::optional<Progress> current_progress() {
  return running_stage ? std::optional(running_stage->progress()) : std::nullopt;
}

}  // namespace pifa_fast
