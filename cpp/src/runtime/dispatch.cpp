#include "runtime/dispatch.hpp"

#include <algorithm>
#include <atomic>
#include <cctype>
#include <cstdlib>

#include "pifa_fast/runtime.hpp"
#include "runtime/errors.hpp"
#include "runtime/private_xsimd.hpp"

namespace pifa_fast {
namespace {

std::atomic<int> active{-1};  // a detail::Simd, which indexes available_simd(); −1 until needed

int find_path(const char* argument, const std::string& given) {
  std::string name = given;
  for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  const std::vector<std::string> names = available_simd();
  if (name == "auto") return static_cast<int>(names.size()) - 1;
  if (name == "baseline") return 0;
  const auto found = std::find(names.begin(), names.end(), name);
  if (found != names.end()) return static_cast<int>(found - names.begin());
  std::string allowed = "auto, baseline";
  for (const std::string& known : names) allowed += ", " + known;
  detail::reject(argument, "one of " + allowed + " on this processor", "'" + given + "'");
}

}  // namespace

std::vector<std::string> available_simd() {
#ifdef PIFA_FAST_X86_PATHS
  const auto processor = xsimd::available_architectures();
  std::vector<std::string> names{"sse2"};
  if (!processor.has(xsimd::fma3<xsimd::avx2>{})) return names;
  names.emplace_back("avx2");
  if (processor.has(xsimd::avx512dq{})) names.emplace_back("avx512");
  return names;
#elif XSIMD_WITH_NEON64
  return {"neon"};
#else
  return {xsimd::default_arch::name()};
#endif
}

void set_simd(const std::string& name) { active = find_path("the instruction set", name); }

std::string get_simd() { return available_simd()[static_cast<std::size_t>(detail::active_simd())]; }

detail::Simd detail::active_simd() {
  if (int unset = -1; active == unset) {
    const char* forced = std::getenv("PIFA_FAST_SIMD");
    active.compare_exchange_strong(
        unset, find_path("PIFA_FAST_SIMD", forced && *forced ? forced : "auto"));
  }
  return static_cast<Simd>(active.load());
}

BuildInfo build_info() {
  return {PIFA_FAST_VERSION, PIFA_FAST_COMPILER,
          std::to_string(XSIMD_VERSION_MAJOR) + "." + std::to_string(XSIMD_VERSION_MINOR) + "." +
              std::to_string(XSIMD_VERSION_PATCH)};
}

}  // namespace pifa_fast
