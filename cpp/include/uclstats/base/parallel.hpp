// Threads and interruption. Threads are started per call, so a forked process finds no stale pool.
#pragma once

#include <atomic>
#include <functional>
#include <optional>

#include "uclstats/base/constants.hpp"

namespace uclstats {

// While one of these lives, checkpoint() on this thread calls `poll` every 50 ms; `poll` throws to stop the work.
class InterruptScope {
 public:
  explicit InterruptScope(void (*poll)());
  ~InterruptScope();
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;

 private:
  void (*outer_poll_)();
};

// Throws if the work was interrupted or another worker has failed. Long loops call it.
void checkpoint();

inline void checkpoint_every(size_t period, size_t step) {
  if (step % period == period - 1) checkpoint();
}

// Hands out the task numbers 0 .. count - 1, each once.
class Tasks {
 public:
  explicit Tasks(size_t count) : count_(count) {}
  std::optional<size_t> next();

 private:
  size_t count_;
  std::atomic<size_t> next_{0};
};

// The number of processors in this process's CPU affinity, or OMP_NUM_THREADS if that is fewer.
unsigned available_threads();

// How many of `workers` threads (0: all available) are worth starting for that much work.
unsigned threads_for(unsigned workers, double nanoseconds);

// Runs `worker` on up to `threads` threads, the caller's among them, and rethrows the first exception.
void run_workers(unsigned threads, size_t n_tasks, const std::function<void(Tasks&)>& worker);

}  // namespace uclstats
