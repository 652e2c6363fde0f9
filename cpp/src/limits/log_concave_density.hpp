// Log-concave densities of one variable, each tabulated around its mode so that its integral and tails can be read off.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "uclstats/kernels/censored_models.hpp"

namespace uclstats {

struct UpperTail {
  double probability, density;
};

class LogConcaveDensity {
 public:
  // Evaluates the first `lanes` lanes, of which lane i belongs to density i % kModelsAtOnce. They need not be
  // normalised.
  using Evaluate = std::function<void(const double* y, size_t lanes, LogDensities& out)>;
  using Group = std::array<LogConcaveDensity, kModelsAtOnce>;

  // The search for each mode begins at its `start`. A table ends where the log density is `reach` below its peak.
  static Group tabulate(const Evaluate& evaluate, const double* start, double reach);

  // NaN if the density could not be tabulated.
  double log_integral() const { return log_integral_; }
  UpperTail upper_tail(double y) const;

 private:
  // Each mass is that above its node. The first half of the lanes runs down from the modes, and the second half up.
  std::shared_ptr<const std::vector<NodeRow>> rows_;
  size_t model_ = 0;
  double total_ = 0;
  double log_integral_ = kNaN;
};

}  // namespace uclstats
