// The Mann-Kendall test and the Theil-Sen line of each of many series.
#pragma once

#include "uclstats/trend/series.hpp"

namespace uclstats {

// Series `i` lies between offsets `i` and `i + 1`. An observation whose value or time is NaN is left out.
struct SeriesBatch {
  const double *values, *times;
  const bool* nondetect;
  const std::int64_t *seasons, *offsets;
  size_t count;
};

struct TrendOptions {
  double critical_z;      // for each end of the slope's interval; NaN if no line is wanted
  size_t most_for_exact;  // a series gets exact tails if it has no more values, and no season is too long
  unsigned workers;
};

// Only doubles, so that an array of these is a table. `below` and `above` are the tails of S.
struct TrendRow {
  double n, n_detects, n_times, s, variance, tau, z, below, above, is_exact, slope, low, high, intercept;
};

void find_trends(const SeriesBatch& batch, const TrendOptions& options, TrendRow* rows);

}  // namespace uclstats
