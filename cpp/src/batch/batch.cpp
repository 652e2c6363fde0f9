#include "uclstats/batch/batch.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <stdexcept>

#include "batch/kept_evaluator.hpp"
#include "batch/large_fiducials.hpp"
#include "uclstats/base/parallel.hpp"

namespace uclstats {
namespace {

constexpr double kNanosecondsPerTask = 100e3;

const double* first_value(const Batch& batch, size_t i) {
  return batch.values + (batch.offsets ? batch.offsets[i] : static_cast<std::ptrdiff_t>(i) * batch.row_stride);
}

// A rough cost of a data set, to decide on threads and the size of tasks. It cannot change a result.
struct Cost {
  double fixed = 100, per_value = 10;

  Cost(Stages stages, size_t n_resamples) {
    if (stages & ~kGammaFit) fixed += 1000;
    if (stages & (kBootstrap | kKaplanMeierBootstrap)) {
      fixed += 2.0 * n_resamples;
      per_value += 0.1 * n_resamples;
    }
    if (stages & kFiducial) fixed += 1.0 * kFiducialDrawsInBatch;
    if (stages & kPosterior) fixed += 10e3;
  }

  double of(size_t n_sets, size_t n_values) const { return fixed * n_sets + per_value * n_values; }
};

// The data sets in an order that brings together those that share resamples and tables, the largest first.
std::vector<size_t> order_by_size(const Batch& batch, size_t seed_period) {
  std::vector<size_t> sizes(batch.count), order(batch.count);
  size_t unchecked = 0;
  for (size_t i = 0; i < batch.count; ++i) {
    if ((unchecked += batch.length(i) + 1) > 1 << 18) {
      unchecked = 0;
      checkpoint();
    }
    const double* value = first_value(batch, i);
    size_t size = 0;
    for (size_t j = 0, length = batch.length(i); j < length; ++j)
      size += !std::isnan(value[static_cast<std::ptrdiff_t>(j) * batch.value_stride]);
    sizes[i] = size;
  }
  std::iota(order.begin(), order.end(), size_t{0});
  const auto larger = [&](size_t a, size_t b) { return sizes[a] > sizes[b]; };
  if (seed_period == 0 && !std::is_sorted(order.begin(), order.end(), larger))
    std::stable_sort(order.begin(), order.end(), larger);
  return order;
}

}  // namespace

void Batch::load(size_t i, Sample& detects, std::vector<double>& limits) const {
  const size_t size = length(i);
  if (size > kLargestSample) throw std::invalid_argument("a data set may hold at most 1,000,000,000 values");
  const double* first = first_value(*this, i);
  const std::uint8_t* flags = nondetect ? nondetect + (offsets ? static_cast<size_t>(offsets[i]) : i * size) : nullptr;
  detects.values.resize(size);
  limits.clear();
  size_t n_detects = 0;
  double* kept = detects.values.data();
  const std::ptrdiff_t stride = value_stride;
  for (size_t j = 0; j < size; ++j) {
    const double value = first[static_cast<std::ptrdiff_t>(j) * stride] + 0.0;  // -0 would tie with 0
    if (!std::isfinite(value)) {
      if (std::isinf(value)) throw std::invalid_argument("x holds an infinite value; use NaN for a missing one");
    } else if (flags && flags[j]) {
      limits.push_back(value);
    } else {
      kept[n_detects++] = value;
    }
  }
  detects.values.resize(n_detects);
  detects.arrange();
  if (!limits.empty()) sort_values(limits);
}

Stages stages_of(const std::vector<field::Index>& fields) {
  Stages stages = 0;
  for (const field::Index index : fields) stages |= kFields[index].stage;
  return stages;
}

void evaluate_batch(const Batch& batch, const std::vector<field::Index>& fields, const BatchOptions& options,
                    double* out) {
  if (batch.count == 0) return;
  const Stages stages =
      (options.only ? *options.only : stages_of(fields)) | (options.rules ? options.rules->evidence() : 0);
  std::vector<std::uint8_t> is_left(batch.count);
  const auto evaluate = [&](Evaluator& evaluator, size_t i) {
    const std::uint64_t seed =
        options.seed_period ? stream_key(options.seed, Purpose::kTrials, i / options.seed_period) : options.seed;
    const Evaluator::Row& row = evaluator.evaluate(batch, i, seed);
    for (size_t column = 0; column < fields.size(); ++column) out[i * fields.size() + column] = row[fields[column]];
    if (evaluator.left_fiducial()) is_left[i] = true;
  };
  if (batch.count == 1) {
    KeptEvaluator evaluator(options, stages, options.workers, false);
    return evaluate(*evaluator, 0);
  }

  const Cost cost(with_needs(stages, true), options.n_resamples);
  const size_t n_values = batch.offsets ? static_cast<size_t>(batch.offsets[batch.count] - batch.offsets[0])
                                        : batch.count * batch.row_length;
  const double total_cost = cost.of(batch.count, n_values);
  const unsigned threads = threads_for(options.workers, total_cost);
  const std::vector<size_t> order =
      stages & ~kGammaFit ? order_by_size(batch, options.seed_period) : std::vector<size_t>{};
  const auto at = [&](size_t position) { return order.empty() ? position : order[position]; };

  // A data set that would keep one thread busy after the others have ended gets them all.
  size_t n_large = 0;
  for (; threads > 1 && n_large < batch.count; ++n_large) {
    if (cost.of(1, batch.length(at(n_large))) < std::max(total_cost / threads, kNanosecondsPerTask)) break;
    KeptEvaluator evaluator(options, stages, threads, false);
    evaluate(*evaluator, at(n_large));
  }

  const size_t n_left = batch.count - n_large;
  const size_t per_task =
      std::max(options.seed_period, static_cast<size_t>(kNanosecondsPerTask * batch.count / total_cost) + 1);
  run_workers(threads, (n_left + per_task - 1) / per_task, [&](Tasks& tasks) {
    KeptEvaluator evaluator(options, stages, 1, true);
    while (const auto task = tasks.next())
      for (size_t i = *task * per_task; i < std::min(n_left, (*task + 1) * per_task); ++i)
        evaluate(*evaluator, at(n_large + i));
  });

  std::vector<size_t> left;
  std::copy_if(order.begin(), order.end(), std::back_inserter(left), [&](size_t i) { return is_left[i]; });
  if (!left.empty()) add_large_fiducials(batch, left, fields, options, threads_for(options.workers, kInfinity), out);
}

}  // namespace uclstats
