// The likelihoods of data with nondetects, as densities of y = log(true mean / mean of the detects).
#pragma once

#include "limits/log_concave_density.hpp"
#include "uclstats/base/sample.hpp"

namespace uclstats {

class CensoredModels {
 public:
  using Spreads = std::array<double, kModelsAtOnce>;

  CensoredModels(const Sample& detects, const std::vector<double>& sorted_limits, double reach);

  // A gamma's spread is 1 / sqrt(shape), and a lognormal's the sd of its logs.
  LogConcaveDensity::Group gammas(const Spreads& spreads) const;
  LogConcaveDensity::Group lognormals(const Spreads& spreads) const;

 private:
  ModelLanes lanes() const;

  const Sample& detects_;
  std::vector<double> log_limits_, counts_;
  double reach_;
};

}  // namespace uclstats
