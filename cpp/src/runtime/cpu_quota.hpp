#pragma once

#include <string>

namespace pifa_fast::detail {

/// The cores' worth of time that this process's Linux control groups grant, versions 1 and 2;
/// infinite with no limit. `root` holds proc and sys.
double cpu_quota(const std::string& root = "");

}  // namespace pifa_fast::detail
