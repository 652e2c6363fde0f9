#include "uclstats/base/parallel.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#if defined(__linux__)
#include <sched.h>
#elif defined(_WIN32)
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>

#include <bitset>
#endif

namespace uclstats {
namespace {

using Clock = std::chrono::steady_clock;
constexpr auto kPollInterval = std::chrono::milliseconds(50);
constexpr double kNanosecondsWorthAThread = 150e3;

struct Cancelled {};

struct ThreadState {
  void (*poll)() = nullptr;
  Clock::time_point next_poll{};
  const std::atomic<bool>* failed = nullptr;
};
thread_local ThreadState this_thread;

// What the workers of one call share: the first failure, and how many of them have ended.
class Team {
 public:
  template <class Work>
  void attempt(const Work& work) noexcept {
    const auto* outer = this_thread.failed;
    this_thread.failed = &failed_;
    try {
      work();
    } catch (const Cancelled&) {
    } catch (...) {
      if (!failed_.exchange(true)) failure_ = std::current_exception();
    }
    this_thread.failed = outer;
  }

  void report_end() {
    std::lock_guard<std::mutex> lock(mutex_);
    ++n_ended_;
    ended_.notify_one();
  }

  bool wait_briefly_for(size_t n_threads) {
    std::unique_lock<std::mutex> lock(mutex_);
    return ended_.wait_for(lock, kPollInterval, [&] { return n_ended_ == n_threads; });
  }

  void rethrow_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::atomic<bool> failed_{false};
  std::exception_ptr failure_;
  std::mutex mutex_;
  std::condition_variable ended_;
  size_t n_ended_ = 0;
};

unsigned allowed_processors() {
#if defined(__linux__)
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#elif defined(_WIN32)
  DWORD_PTR allowed = 0, present = 0;
  if (GetProcessAffinityMask(GetCurrentProcess(), &allowed, &present) && allowed != 0)
    return static_cast<unsigned>(std::bitset<64>(allowed).count());
#endif
  return std::max(1u, std::thread::hardware_concurrency());
}

}  // namespace

InterruptScope::InterruptScope(void (*poll)()) : outer_poll_(this_thread.poll) {
  this_thread.poll = poll;
  this_thread.next_poll = Clock::now() + kPollInterval;
}

InterruptScope::~InterruptScope() { this_thread.poll = outer_poll_; }

void checkpoint() {
  ThreadState& state = this_thread;
  if (state.failed && state.failed->load(std::memory_order_relaxed)) throw Cancelled{};
  if (state.poll && Clock::now() >= state.next_poll) {
    state.poll();
    state.next_poll = Clock::now() + kPollInterval;
  }
}

std::optional<size_t> Tasks::next() {
  checkpoint();
  const size_t task = next_.fetch_add(1, std::memory_order_relaxed);
  return task < count_ ? std::optional<size_t>(task) : std::nullopt;
}

unsigned available_threads() {
  const char* setting = std::getenv("OMP_NUM_THREADS");
  const long most = setting ? std::strtol(setting, nullptr, 10) : 0;  // of a list, the first is for the outermost level
  return most > 0 ? static_cast<unsigned>(std::min<long>(most, allowed_processors())) : allowed_processors();
}

unsigned threads_for(unsigned workers, double nanoseconds) {
  const double worthwhile = nanoseconds / kNanosecondsWorthAThread;
  if (worthwhile < 2) return 1;
  return static_cast<unsigned>(std::min<double>(worthwhile, workers ? workers : available_threads()));
}

void run_workers(unsigned threads, size_t n_tasks, const std::function<void(Tasks&)>& worker) {
  Tasks tasks(n_tasks);
  const size_t team_size = std::min<size_t>(threads, n_tasks);
  if (team_size <= 1) return worker(tasks);

  Team team;
  std::vector<std::thread> others;
  others.reserve(team_size - 1);
  team.attempt([&] {
    try {
      while (others.size() + 1 < team_size) {
        others.emplace_back([&] {
          team.attempt([&] { worker(tasks); });
          team.report_end();
        });
      }
    } catch (const std::system_error&) {
      // The system refused a thread. Fewer threads give the same result.
    }
    worker(tasks);
    while (!team.wait_briefly_for(others.size())) checkpoint();
  });
  for (std::thread& thread : others) thread.join();
  team.rethrow_failure();
}

}  // namespace uclstats
