// Bootstrap intervals of the mean, variance, sd and median, by the rules of scipy.stats.bootstrap.
#pragma once

#include <cstdint>

#include "uclstats/resampling/intervals.hpp"

namespace uclstats {

enum class Statistic { kMean, kVariance, kSd, kMedian };

// Data sets of one size, a row each. They share their resamples: each one picks the same places of every row.
struct ResampledRows {
  const double* values;  // none infinite. A resample that holds a NaN gives NaN
  size_t count, size;    // size is at least 2
  bool were_floats;      // the values were rounded to single precision
  Statistic statistic;
  double ddof;  // of the variance and sd; below size
  size_t n_resamples;
  std::uint64_t seed;
  unsigned workers;  // 0 for all available
};

// Statistics of resamples from an earlier call, a row for each data set, that count along with the new ones.
struct EarlierDraws {
  const double* values = nullptr;
  size_t size = 0;
};

struct StatisticInterval {
  double low, high, standard_error;
  // BCa of a median alone: the value of every jackknife median if they are all equal, and otherwise NaN. The
  // acceleration, 0 / 0, is then taken as 0.
  double flat_jackknife;
};

// Each end leaves out `tail`. There must be two draws or more in all.
void bootstrap_intervals(const ResampledRows& rows, const EarlierDraws& earlier, IntervalMethod method, double tail,
                         StatisticInterval* out);

// The statistics behind those intervals: n_resamples for each row.
void bootstrap_distributions(const ResampledRows& rows, double* out);

}  // namespace uclstats
