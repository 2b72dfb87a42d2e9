// Caches inside immutable objects. Neither waits for a lock, so both are safe across fork.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <memory>
#include <optional>
#include <utility>

namespace pifa_fast::detail {

/// A value made when first asked for. Threads that race each make it, and one's is kept.
template <class Value>
class Lazy {
 public:
  Lazy() = default;
  Lazy(const Lazy&) = delete;
  Lazy& operator=(const Lazy&) = delete;
  ~Lazy() { delete value_.load(); }

  template <class Make>
  const Value& get(Make&& make) const {
    const Value* kept = value_.load();
    if (kept) return *kept;
    std::unique_ptr<const Value> made(new Value(make()));
    return value_.compare_exchange_strong(kept, made.get()) ? *made.release() : *kept;
  }

 private:
  mutable std::atomic<const Value*> value_{nullptr};
};

/// The values of the latest `count` keys. A thread that finds the cache busy does without it.
template <class Key, class Value, std::size_t count = 1>
class Latest {
 public:
  Latest() = default;
  Latest(const Latest&) {}  // a copy starts empty

  template <class Make>
  Value get(const Key& key, Make&& make) const {
    std::optional<Value> found;
    if_free([&] {
      auto entry = entries_.begin();
      while (entry != entries_.end() && !(*entry && (*entry)->first == key)) ++entry;
      if (entry == entries_.end()) return entries_.back().reset();  // to make room first
      found = (*entry)->second;
      std::rotate(entries_.begin(), entry, entry + 1);
    });
    if (found) return *found;
    Value made = make();
    if_free([&] {
      entries_.back().emplace(key, made);
      std::rotate(entries_.begin(), entries_.end() - 1, entries_.end());
    });
    return made;
  }

 private:
  template <class Use>
  void if_free(Use&& use) const {
    if (busy_.exchange(true)) return;
    use();
    busy_ = false;
  }

  mutable std::atomic<bool> busy_{false};
  mutable std::array<std::optional<std::pair<Key, Value>>, count> entries_;
};

}  // namespace pifa_fast::detail
