// Caches inside immutable objects. Neither waits for a lock, so both are safe across fork.
#pragma once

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

/// The value of the latest key. A thread that finds the cache busy does without it.
template <class Key, class Value>
class Latest {
 public:
  Latest() = default;
  Latest(const Latest&) {}  // a copy starts empty

  template <class Make>
  Value get(const Key& key, Make&& make) const {
    std::optional<Value> found;
    if_free([&] {
      if (entry_ && entry_->first == key) found = entry_->second;
    });
    if (found) return *found;
    Value made = make();
    if_free([&] { entry_.emplace(key, made); });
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
  mutable std::optional<std::pair<Key, Value>> entry_;
};

}  // namespace pifa_fast::detail
