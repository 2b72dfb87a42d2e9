#include "runtime/quotas.hpp"

#include <algorithm>
#include <fstream>
#include <locale>

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

#include "pifa_fast/constants.hpp"

namespace pifa_fast::detail {
namespace {

/// A host's own locale might read the digits otherwise.
std::ifstream opened(const std::string& path) {
  std::ifstream file;
  file.imbue(std::locale::classic());
  file.open(path);
  return file;
}

// With no limit, version 1 writes -1 and version 2 writes "max", which reads as 0.
double quota_in(const std::string& folder, bool unified) {
  double quota = 0, period = 0;
  if (unified) {
    opened(folder + "/cpu.max") >> quota >> period;
  } else {
    opened(folder + "/cpu.cfs_quota_us") >> quota;
    opened(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : infinity;
}

// With no limit, version 1 writes a huge number.
double memory_in(const std::string& folder, bool unified) {
  double bytes = 0;
  opened(folder + (unified ? "/memory.max" : "/memory.limit_in_bytes")) >> bytes;
  return bytes > 0 ? bytes : infinity;
}

double least_limit(const std::string& root, const std::string& controller,
                   double (*limit_in)(const std::string&, bool)) {
  double least = infinity;
  std::ifstream groups = opened(root + "/proc/self/cgroup");
  for (std::string id, controllers, group; std::getline(groups, id, ':') &&
                                           std::getline(groups, controllers, ':') &&
                                           std::getline(groups, group);) {
    const bool unified = controllers.empty();
    if (!unified && ("," + controllers + ",").find("," + controller + ",") == std::string::npos)
      continue;
    // A parent's limit binds too, and a container sees its own group at the top.
    const std::string top = root + (unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/" + controller);
    for (std::size_t end = group.size(); end != std::string::npos;
         end = end > 0 ? group.rfind('/', end - 1) : std::string::npos) {
      least = std::min(least, limit_in(top + group.substr(0, end), unified));
    }
  }
  return least;
}

}  // namespace

double cpu_quota(const std::string& root) { return least_limit(root, "cpu", quota_in); }

double memory_quota(const std::string& root) { return least_limit(root, "memory", memory_in); }

double physical_memory() {
#ifdef _SC_PHYS_PAGES
  const long pages = sysconf(_SC_PHYS_PAGES), page = sysconf(_SC_PAGESIZE);
  if (pages > 0 && page > 0) return static_cast<double>(pages) * static_cast<double>(page);
#endif
  return 16e9;
}

}  // namespace pifa_fast::detail
