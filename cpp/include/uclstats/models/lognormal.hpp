// The lognormal model of a sample: estimates of its mean and sd, and intervals for the mean.
// Every function needs a positive sample that varies, with its logs taken.
#pragma once

#include "uclstats/base/sample.hpp"

namespace uclstats {

// The lognormal distribution whose logs have the sample's mean and the given sd.
struct LognormalModel {
  const Sample& sample;
  double sd_log;

  double mean() const;
  double cv() const;
  double skewness() const;
  double quantile_at(double z) const;
};

// Minimum-variance unbiased estimates (Finney 1941; Bradu and Mundlak 1970).
struct LognormalMvue {
  double mean, sd, standard_error;
  double median;  // NaN where its alternating series has cancelled, at an sd of logs above about 10
};
LognormalMvue lognormal_mvue(const Sample& sample);

enum class LognormalEstimator { kMvue, kQmle, kMle, kMme, kMmue };

struct LognormalEstimate {
  double mean, sd;
  double standard_error;  // NaN where the estimator's variance does not exist
};
LognormalEstimate lognormal_estimate(const Sample& sample, LognormalEstimator estimator);

enum class LognormalInterval { kLand, kZou, kCox, kNormalApproximation };

// The one-sided upper or lower limit at that confidence level.
double lognormal_limit(const Sample& sample, LognormalInterval method, LognormalEstimator estimator, double level,
                       bool is_upper);

// Parkin's interval, as ranks from 1 to n; 0 and n + 1 stand for an open end. Coverage is NaN if no ranks reach the
// level.
struct RankInterval {
  size_t low, high;
  double coverage;
};
// The ranks are the closest that reach the level, or those of the binomial's normal approximation.
RankInterval parkin_interval(const Sample& sample, double level, bool has_low, bool has_high, bool is_approximate);
RankInterval parkin_interval_between(const Sample& sample, size_t low, size_t high);

}  // namespace uclstats
