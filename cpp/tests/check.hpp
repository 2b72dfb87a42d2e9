// Enough of a test runner to need no package. main.cpp runs each test on every instruction set.
#pragma once

#include <cmath>
#include <stdexcept>
#include <string>
#include <vector>

#include "pifa_fast/pifa_fast.hpp"

namespace check {

struct Test {
  const char* name;
  void (*body)();
};

inline std::vector<Test>& tests() {
  static std::vector<Test> all;
  return all;
}

inline void expect(bool ok, const char* what, int line) {
  if (!ok) throw std::runtime_error("line " + std::to_string(line) + ": " + what);
}

inline bool near(pifa_fast::Complex a, pifa_fast::Complex b, double tolerance) {
  return std::abs(a - b) <= tolerance;
}

/// Whether `call` throws std::invalid_argument with `cause` in its message.
template <class Call>
bool rejects(const std::string& cause, Call&& call) {
  try {
    call();
  } catch (const std::invalid_argument& error) {
    return std::string(error.what()).find(cause) != std::string::npos;
  }
  return false;
}

inline std::vector<double> steps(double first, double last, std::size_t count) {
  std::vector<double> values(count, first);
  for (std::size_t i = 1; i < count; ++i) {
    values[i] += (last - first) * static_cast<double>(i) / static_cast<double>(count - 1);
  }
  return values;
}

}  // namespace check

#define EXPECT(...) check::expect((__VA_ARGS__), #__VA_ARGS__, __LINE__)

#define TEST(name)                                     \
  static void name();                                  \
  [[maybe_unused]] static const bool name##_added =    \
      (check::tests().push_back({#name, name}), true); \
  static void name()
