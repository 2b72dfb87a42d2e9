#pragma once

#include <cmath>
#include <cstddef>
#include <string>

namespace pifa_fast::detail {

/// A number for a message: the shortest text that reads back the same, or `digits` digits.
std::string show(double value);
std::string show(double value, int digits);

/// Throws "<name> must be <allowed>, got <value>".
[[noreturn]] void reject(const std::string& name, const std::string& allowed,
                         const std::string& value);

inline void require(bool ok, const char* name, const char* allowed, double value) {
  if (!ok) reject(name, allowed, show(value));
}

inline void require_positive(const char* name, double value) {
  require(value > 0 && std::isfinite(value), name, "positive and finite", value);
}

void require_size(const char* name, std::size_t size, std::size_t expected);

/// For an input that holds one value, or one for each element of the output.
inline void require_one_or(const char* name, std::size_t size, std::size_t expected) {
  if (size != 1) require_size(name, size, expected);
}

}  // namespace pifa_fast::detail
