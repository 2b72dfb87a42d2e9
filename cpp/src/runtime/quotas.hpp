#pragma once

#include <string>

namespace pifa_fast::detail {

/// The cores' worth of time that this process's Linux control groups grant, versions 1 and 2;
/// infinite with no limit. `root` holds proc and sys.
double cpu_quota(const std::string& root = "");
/// The same for memory, in bytes.
double memory_quota(const std::string& root = "");

/// In bytes. A system that does not tell is taken to have 16 GB.
double physical_memory();

}  // namespace pifa_fast::detail
