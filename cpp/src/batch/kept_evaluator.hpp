// Evaluators that wait between calls, with the resamples and random numbers of their last size and seed. A result never
// depends on what they hold. They are passed by atomic exchange: a lock might be held across a fork.
#pragma once

#include <atomic>
#include <exception>
#include <memory>

#include "batch/evaluator.hpp"

namespace uclstats {

class KeptEvaluator {
 public:
  KeptEvaluator(const BatchOptions& options, Stages stages, unsigned workers, bool in_series) {
    for (std::atomic<Evaluator*>& slot : slots_)
      if (!evaluator_) evaluator_.reset(slot.exchange(nullptr));
    if (!evaluator_) evaluator_ = std::make_unique<Evaluator>();
    evaluator_->begin(options, stages, workers, in_series);
  }

  // One that was interrupted may hold half-made tables.
  ~KeptEvaluator() {
    if (std::uncaught_exceptions() || !evaluator_->is_small()) return;
    for (std::atomic<Evaluator*>& slot : slots_) {
      Evaluator* empty = nullptr;
      if (evaluator_ && slot.compare_exchange_strong(empty, evaluator_.get())) evaluator_.release();
    }
  }

  Evaluator& operator*() { return *evaluator_; }

 private:
  static inline std::atomic<Evaluator*> slots_[4] = {};
  std::unique_ptr<Evaluator> evaluator_;
};

}  // namespace uclstats
