#include "runtime/parallel.hpp"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

#ifndef _WIN32
#include <pthread.h>
#endif

#include "pifa_fast/runtime.hpp"

namespace pifa_fast {
namespace {

using Clock = std::chrono::steady_clock;
constexpr auto interrupt_interval = std::chrono::milliseconds(50);
constexpr auto idle_lifetime = std::chrono::seconds(1);
constexpr std::chrono::microseconds watch_time(200), wakeful_watch_time(3000);
constexpr double nanoseconds_worth_a_thread = 100e3, nanoseconds_worth_waking = 1e6;
constexpr double nanoseconds_worth_a_wakeful_thread = 10e3;

thread_local const std::function<void()>* interrupt_check = nullptr;
thread_local Clock::time_point checked;
thread_local int keepers_awake = 0;

/// Waking a thread takes as long as a small job, so a thread watches a little before it sleeps.
template <class Condition>
void watch_for(Condition&& condition, bool wakeful = false) {
  for (const auto end = Clock::now() + (wakeful ? wakeful_watch_time : watch_time);
       !condition() && Clock::now() < end;) {
    std::this_thread::yield();
  }
}

class Job {
 public:
  Job(std::size_t count, const std::function<void(std::size_t)>& task)
      : count_(count), task_(task) {}

  /// Takes tasks until none is left or one has failed. Only the caller's thread has a check.
  void work() {
    try {
      for (std::size_t index; !failed_ && (index = next_++) < count_;) {
        task_(index);
        detail::check_interrupt();
      }
    } catch (...) {
      if (!failed_.exchange(true)) error_ = std::current_exception();
    }
  }

  const bool wakeful = keepers_awake > 0;

  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  const std::size_t count_;
  const std::function<void(std::size_t)>& task_;
  std::atomic<std::size_t> next_{0};
  std::atomic<bool> failed_{false};
  std::exception_ptr error_;
};

/// Detached helpers that join one job at a time, and end when none has come for a while.
class Pool {
 public:
  void run(Job& job, std::size_t helpers) {
    // A second caller works alone rather than wait for the first.
    if (!offer(job, helpers)) return job.work();
    job.work();
    const auto all_left = [&] { return working_ == 0; };
    watch_for(all_left, job.wakeful);
    std::unique_lock lock(mutex_, std::defer_lock);
    acquire(lock);
    open_seats_ = 0;
    left_.wait(lock, all_left);
    job_ = nullptr;
  }

 private:
  static void acquire(std::unique_lock<std::mutex>& lock) {
    watch_for([&] { return lock.try_lock(); });
    if (!lock) lock.lock();
  }

  bool offer(Job& job, std::size_t helpers) {
    {
      const std::lock_guard lock(mutex_);
      if (job_) return false;
      try {
        for (; threads_ < helpers; ++threads_) std::thread([this] { serve(); }).detach();
      } catch (const std::system_error&) {
        // The system allows no more threads: those that exist do the work.
      }
      job_ = &job;
      open_seats_ = helpers;
    }
    offered_.notify_all();
    return true;
  }

  void serve() {
    const auto seat_open = [&] { return open_seats_ > 0; };
    std::unique_lock lock(mutex_);
    while (offered_.wait_for(lock, idle_lifetime, seat_open)) {
      --open_seats_;
      ++working_;
      Job& job = *job_;
      const bool wakeful = job.wakeful;
      lock.unlock();
      job.work();
      acquire(lock);
      open_seats_ = 0;  // no task is left
      if (--working_ == 0) left_.notify_one();
      lock.unlock();
      watch_for(seat_open, wakeful);
      acquire(lock);
    }
    --threads_;
  }

  std::mutex mutex_;
  std::condition_variable offered_, left_;
  Job* job_ = nullptr;
  std::size_t threads_ = 0;
  std::atomic<std::size_t> open_seats_{0}, working_{0};  // changed under the mutex alone
};

// Never destroyed, since helpers may outlive main. A forked child has none of the helpers and
// may inherit a locked mutex, so it abandons the pool for a new one.
Pool* pool = nullptr;

[[maybe_unused]] const bool pool_ready = [] {
  pool = new Pool;
#ifndef _WIN32
  pthread_atfork(nullptr, nullptr, [] { pool = new Pool; });
#endif
  return true;
}();

/// A short job would lose by waking the helpers, unless it is one of many in a row. Between those
/// they stay awake.
void run_in_streak(Job& job, std::size_t helpers, double nanoseconds) {
  thread_local Clock::time_point last_end;
  thread_local double streak = 0;
  streak = nanoseconds + (Clock::now() - last_end < watch_time ? streak : 0);
  if (job.wakeful || streak >= nanoseconds_worth_waking) {
    pool->run(job, helpers);
  } else {
    job.work();
  }
  last_end = Clock::now();
}

}  // namespace

InterruptCheck::InterruptCheck(std::function<void()> check)
    : check_(std::move(check)), outer_(std::exchange(interrupt_check, &check_)) {
  checked = Clock::now();
}

InterruptCheck::~InterruptCheck() { interrupt_check = outer_; }

detail::KeepAwake::KeepAwake() { ++keepers_awake; }
detail::KeepAwake::~KeepAwake() { --keepers_awake; }

void detail::check_interrupt() {
  if (!interrupt_check || Clock::now() - checked <= interrupt_interval) return;
  (*interrupt_check)();
  checked = Clock::now();
}

void detail::run_tasks(std::size_t count, double nanoseconds,
                       const std::function<void(std::size_t)>& task) {
  const auto threads = static_cast<std::size_t>(
      std::min({static_cast<double>(get_threads()), static_cast<double>(count),
                nanoseconds / (keepers_awake > 0 ? nanoseconds_worth_a_wakeful_thread
                                                 : nanoseconds_worth_a_thread)}));
  Job job(count, task);
  // There is no pool yet if a host's static initializer calls us before ours has run.
  if (threads > 1 && pool) {
    run_in_streak(job, threads - 1, nanoseconds);
  } else {
    job.work();
  }
  job.rethrow();
}

}  // namespace pifa_fast
