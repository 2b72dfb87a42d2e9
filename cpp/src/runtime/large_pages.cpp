#include "runtime/large_pages.hpp"

#include <cstdlib>
#include <memory>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace pifa_fast::detail {
namespace {

/// It acts once, and on the whole process.
void keep_freed_pages() {
#ifdef __GLIBC__
  // glibc keeps free memory up to twice the largest block that was ever freed. Without this one, a
  // small solve may return its pages and fault them in again, for a fifth of its time.
  [[maybe_unused]] static const bool raised = [] {
    void* volatile block = std::malloc(31 << 20);
    std::free(block);
    return true;
  }();
#endif
}

}  // namespace

void ask_for_large_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
  keep_freed_pages();
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = 1 << 21;
  if (std::align(page, page, memory, bytes)) madvise(memory, bytes - bytes % page, MADV_HUGEPAGE);
#endif
}

}  // namespace pifa_fast::detail
