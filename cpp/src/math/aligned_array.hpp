#pragma once

#include <memory>
#include <new>

#include "runtime/large_pages.hpp"

namespace pifa_fast::detail {

/// Unwritten, and from the start of a cache line.
template <class Value>
std::shared_ptr<Value[]> aligned_array(std::size_t count) {
  const std::size_t bytes = count * sizeof(Value);
  std::size_t room = bytes + 64;
  const std::shared_ptr<char[]> owner(new char[room]);
  void* first = owner.get();
  ask_for_large_pages(std::align(64, bytes, first, room), bytes);
  return {owner, static_cast<Value*>(first)};
}

}  // namespace pifa_fast::detail
