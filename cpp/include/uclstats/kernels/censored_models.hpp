// What the kernels for the posterior with nondetects are given, and what they return. Each lane is one model of one
// data set, at its own y = log(true mean / mean of the detects).
#pragma once

#include "uclstats/base/constants.hpp"

namespace uclstats {

constexpr size_t kModelsAtOnce = 8, kModelLanes = 2 * kModelsAtOnce;

struct ModelLanes {
  double n_detects;
  const double *log_limits, *counts;  // the log of each limit's ratio to the detects' mean, and its nondetects
  size_t n_limits;
  double parameter[kModelLanes];  // the gamma's shape, or the sd of the logs
  double constant[kModelLanes];   // the detects' log likelihood at its highest
  double centre[kModelLanes];     // the y at which it is
  double log_shape[kModelLanes], log_gamma_1p[kModelLanes];
};

// Log likelihoods, with their slopes and minus their second derivatives. The value is NaN where a kernel gave up.
struct LogDensities {
  double value[kModelLanes], slope[kModelLanes], bend[kModelLanes];
};

// A node of each lane's table. Its value is the log density less that at the mode.
struct NodeRow {
  double y[kModelLanes], value[kModelLanes], slope[kModelLanes], mass[kModelLanes];
};

// Each lane walks from a mode, in steps of this share of the density's width, until it is `reach` below the `peak`.
constexpr double kStepInWidths = 0.6;
struct Walks {
  double reach, peak[kModelLanes];
  double step[kModelLanes], next[kModelLanes];  // a walk that has ended has a step of 0
};

}  // namespace uclstats
