// Threads, instruction sets and interruption.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace pifa_fast {

/// The most threads that one call uses, the caller's included. With 1, none is ever started.
/// The default is PIFA_FAST_THREADS, or else every core that the process may run on, up to its
/// container's CPU quota.
void set_threads(int count);
int get_threads();

/// Chooses the kernels' instruction set: one of `available_simd()`, "baseline" or "auto".
/// The default is PIFA_FAST_SIMD, or else the widest that the processor has.
void set_simd(const std::string& name);
std::string get_simd();

/// The instruction sets that this build can run on this processor, narrowest first.
std::vector<std::string> available_simd();

struct BuildInfo {
  std::string version;
  std::string compiler;
  std::string xsimd;
};
BuildInfo build_info();

/// While one of these lives, long calls made by its thread run `check` about every 50 ms.
/// If `check` throws, the call stops, leaves its output partly written, and rethrows.
class InterruptCheck {
 public:
  explicit InterruptCheck(std::function<void()> check);
  ~InterruptCheck();
  InterruptCheck(const InterruptCheck&) = delete;
  InterruptCheck& operator=(const InterruptCheck&) = delete;

 private:
  std::function<void()> check_;
  const std::function<void()>* outer_;
};

struct Progress {
  const char* stage;  // such as "factorising"
  double done;        // from 0 to 1
};

/// For an InterruptCheck to show: how far its thread's full-wave solve has come, if there is one.
std::optional<Progress> current_progress();

}  // namespace pifa_fast
