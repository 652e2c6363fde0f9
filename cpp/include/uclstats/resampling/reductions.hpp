// Sums and quantiles of resamples, rounded as NumPy rounds them. A user's statistic is put together from these.
#pragma once

#include <vector>

#include "uclstats/resampling/numpy_streams.hpp"

namespace uclstats {

enum class ReductionKind { kSum, kSquares, kMedian, kQuantile };

// Of `n_sets` data sets, a row each, that share their resamples.
struct Reduction {
  ReductionKind kind;  // kSquares sums the squared deviations from the mean
  const double* values;
  size_t n_sets, size;
  double parameter;  // what a sum is divided by, or a quantile's probability
  bool skips_nan;    // else a resample that holds one gives NaN
  bool in_floats;    // the values are floats, and so is the arithmetic
  bool is_pairwise;
  double* out;           // a row for each data set, and a column for each resample
  unsigned workers = 0;  // 0 for all available
};

// A sample, or paired ones, and what is wanted of its resamples.
struct ResampledSample {
  size_t size;
  std::vector<Reduction> reductions;
  std::uint32_t* first_indices;  // receives those of the first `n_shown` resamples
  size_t n_shown;
};

// As SciPy draws them: `batch` resamples of each sample in turn, until there are `n_resamples`.
void reduce_resamples(const std::vector<ResampledSample>& samples, WordStream& stream, bool is_legacy,
                      size_t n_resamples, size_t batch);

// With each value left out in turn.
void reduce_jackknife(const Reduction& reduction);

// Of the data set itself.
void reduce_whole(const Reduction& reduction);

}  // namespace uclstats
