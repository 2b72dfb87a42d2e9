#include <filesystem>
#include <fstream>
#include <map>
#include <random>

#include "check.hpp"
#include "runtime/quotas.hpp"

namespace {

double quota_with(const std::string& groups, std::map<std::string, std::string> files,
                  double (*read)(const std::string&) = pifa_fast::detail::cpu_quota) {
  namespace fs = std::filesystem;
  const fs::path root =
      fs::temp_directory_path() / ("quota-" + std::to_string(std::random_device()()));
  const auto write = [](const fs::path& path, const std::string& text) {
    fs::create_directories(path.parent_path());
    std::ofstream(path) << text << '\n';
  };
  write(root / "proc/self/cgroup", groups);
  for (const auto& [name, text] : files) write(root / "sys/fs/cgroup" / name, text);
  const double quota = read(root.string());
  fs::remove_all(root);
  return quota;
}

}  // namespace

TEST(the_tightest_cpu_quota_binds) {
  EXPECT(quota_with("0::/", {{"cpu.max", "150000 100000"}}) == 1.5);
  EXPECT(quota_with("0::/a/b", {{"a/b/cpu.max", "max 100000"}, {"a/cpu.max", "50000 25000"}}) == 2);
  EXPECT(quota_with("5:cpuset:/\n4:cpu,cpuacct:/docker/7f",
                    {{"cpu/cpu.cfs_quota_us", "50000"}, {"cpu/cpu.cfs_period_us", "100000"}}) ==
         0.5);
}

TEST(no_cpu_quota_is_no_limit) {
  EXPECT(std::isinf(quota_with("0::/", {{"cpu.max", "max 100000"}})));
  EXPECT(std::isinf(quota_with(
      "1:cpu:/", {{"cpu/cpu.cfs_quota_us", "-1"}, {"cpu/cpu.cfs_period_us", "100000"}})));
  EXPECT(std::isinf(quota_with("", {})));
}

TEST(the_tightest_memory_quota_binds) {
  const auto read = pifa_fast::detail::memory_quota;
  EXPECT(quota_with("0::/a/b", {{"a/b/memory.max", "max"}, {"a/memory.max", "4000"}}, read) ==
         4000);
  EXPECT(quota_with("3:memory:/", {{"memory/memory.limit_in_bytes", "512"}}, read) == 512);
  EXPECT(std::isinf(quota_with("0::/", {{"memory.max", "max"}}, read)));
}
