// The core's main entry: chosen fields for each of many data sets.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "uclstats/base/sample.hpp"
#include "uclstats/batch/rules.hpp"
#include "uclstats/limits/calibrated.hpp"

namespace uclstats {

constexpr size_t kLargestSample = 1'000'000'000;
constexpr size_t kFiducialDrawsInBatch = 10'000;

// A view of data sets: the rows of a strided matrix, or, with `offsets`, consecutive runs of `values`.
// NaN values are omitted and counted.
struct Batch {
  size_t count = 0;
  const double* values = nullptr;
  const std::int64_t* offsets = nullptr;  // count + 1 of them
  size_t row_length = 0;
  std::ptrdiff_t row_stride = 0, value_stride = 1;  // in elements
  const std::uint8_t* nondetect = nullptr;          // optional; one for each value, row after row with no gaps
  // Optional; one for each data set. With them, a data set's resamples are keyed by its position, and not shared.
  const std::int64_t* positions = nullptr;

  size_t length(size_t i) const { return offsets ? static_cast<size_t>(offsets[i + 1] - offsets[i]) : row_length; }

  // Sorts data set i into its detects and limits. Throws std::invalid_argument if it holds an infinite value.
  void load(size_t i, Sample& detects, std::vector<double>& limits) const;
};

struct BatchOptions {
  double level = 0.95;
  size_t n_resamples = 2000;
  std::uint64_t seed = 0;
  // In simulations each run of this many data sets gets a seed of its own; 0 gives them all `seed`.
  size_t seed_period = 0;
  unsigned workers = 0;  // 0 for all available
  bool kaplan_meier_on_full_data = true;
  CalibratedPrior prior;
  // Optional. Its evidence is then worked out too, and for each data set the limits that its cell names.
  std::shared_ptr<const RuleSet> rules;
  // The stages to work out, if not all that the fields need. Other fields are then NaN.
  std::optional<Stages> only;
};

Stages stages_of(const std::vector<field::Index>& fields);

// Fills `out`, which has a row for each data set and a column for each of `fields`.
void evaluate_batch(const Batch& batch, const std::vector<field::Index>& fields, const BatchOptions& options,
                    double* out);

}  // namespace uclstats
