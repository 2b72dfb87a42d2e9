#include "runtime/cpu_quota.hpp"

#include <algorithm>
#include <fstream>
#include <locale>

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

}  // namespace

double cpu_quota(const std::string& root) {
  double least = infinity;
  std::ifstream groups = opened(root + "/proc/self/cgroup");
  for (std::string id, controllers, group; std::getline(groups, id, ':') &&
                                           std::getline(groups, controllers, ':') &&
                                           std::getline(groups, group);) {
    const bool unified = controllers.empty();
    if (!unified && ("," + controllers + ",").find(",cpu,") == std::string::npos) continue;
    // A parent's limit binds too, and a container sees its own group at the top.
    const std::string top = root + (unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu");
    for (std::size_t end = group.size(); end != std::string::npos;
         end = end > 0 ? group.rfind('/', end - 1) : std::string::npos) {
      least = std::min(least, quota_in(top + group.substr(0, end), unified));
    }
  }
  return least;
}

}  // namespace pifa_fast::detail
