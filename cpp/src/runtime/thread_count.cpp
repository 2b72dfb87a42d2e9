#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdlib>
#include <thread>

#ifdef __linux__
#include <sched.h>
#endif

#include "pifa_fast/runtime.hpp"
#include "runtime/errors.hpp"
#include "runtime/quotas.hpp"

namespace pifa_fast {
namespace {

constexpr int most_threads = 1024;
constexpr char allowed[] = "a whole number from 1 to 1024";

std::atomic<int> thread_count{0};  // 0 until first needed

int usable_cores() {
#ifdef __linux__
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
  return static_cast<int>(std::thread::hardware_concurrency());
}

int default_threads() {
  const char* text = std::getenv("PIFA_FAST_THREADS");
  if (!text || !*text) {
    const double granted = std::min<double>(usable_cores(), std::ceil(detail::cpu_quota()));
    return std::clamp(static_cast<int>(granted), 1, most_threads);
  }
  char* end = nullptr;
  const long count = std::strtol(text, &end, 10);
  if (*end || count < 1 || count > most_threads) {
    detail::reject("PIFA_FAST_THREADS", allowed, "'" + std::string(text) + "'");
  }
  return static_cast<int>(count);
}

}  // namespace

void set_threads(int count) {
  detail::require(count >= 1 && count <= most_threads, "the thread count", allowed, count);
  thread_count = count;
}

int get_threads() {
  if (int unset = 0; thread_count == unset) {
    thread_count.compare_exchange_strong(unset, default_threads());
  }
  return thread_count;
}

}  // namespace pifa_fast
