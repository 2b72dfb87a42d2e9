#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

namespace pifa_fast::detail {

/// Union-find, over the numbers below `count`.
class JoinedSets {
 public:
  explicit JoinedSets(std::size_t count) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  /// Its lowest member.
  std::size_t root(std::size_t i) {
    for (; parents_[i] != i; i = parents_[i]) parents_[i] = parents_[parents_[i]];
    return i;
  }
  /// Whether they were apart.
  bool join(std::size_t a, std::size_t b) {
    a = root(a), b = root(b);
    parents_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

 private:
  std::vector<std::size_t> parents_;
};

}  // namespace pifa_fast::detail
