// The maximum-likelihood fit of a normal distribution to left-censored data.
#pragma once

#include <vector>

#include "uclstats/sample.hpp"

namespace uclstats {

struct NormalFit {
  double mu, sigma;
};

struct DetectMoments {
  double count, mean;
  double variance;  // divided by count
};

// The data must be on a scale where mu is roughly 0 and sigma roughly 1. Iteration ends after a Newton step smaller
// than `tolerance`, which leaves an error near its square. NaN if it does not converge.
NormalFit fit_censored_normal(const DetectMoments& detects, const std::vector<DetectionLimit>& limits,
                              double tolerance);

}  // namespace uclstats
