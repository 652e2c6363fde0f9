#include <algorithm>

#include "batch/evaluator.hpp"

namespace uclstats {
namespace {

// Neither family has zeros, so the models describe the positive values, and their limit is scaled by these values'
// share of the data. 0 if there are not two different ones to fit.
double posterior_with_zeros(const std::vector<double>& detects, const std::vector<double>& limits,
                            const BatchOptions& options) {
  Sample positive;
  positive.values.assign(std::upper_bound(detects.begin(), detects.end(), 0.0), detects.end());
  if (!positive.varies()) return 0;
  const std::vector<double> positive_limits(std::upper_bound(limits.begin(), limits.end(), 0.0), limits.end());
  positive.arrange();
  positive.take_moments();
  positive.take_logs();
  const double share = static_cast<double>(positive.size() + positive_limits.size()) /
                       static_cast<double>(detects.size() + limits.size());
  return times_exp(share * positive.centre, posterior_log_ratio(positive, positive_limits, positive.log_moments.sd,
                                                                options.level, options.prior));
}

}  // namespace

void Evaluator::add_calibrated_limit() {
  const bool is_full = limits_.empty();
  if (row_[field::n] < 3 || detects_.values.front() < 0 || (!is_full && limits_.front() < 0)) return;
  const MeanEstimate estimate =
      is_full ? MeanEstimate{detects_.mean(), sample_mean(detects_.moments).standard_error * detects_.unit}
              : MeanEstimate{row_[field::km_mean], row_[field::km_standard_error]};
  const double n = row_[field::n], level = options_.level;
  double& posterior = row_[field::posterior];
  if (is_positive()) {
    const double sd_log = is_full ? detects_.log_moments.sd : std::max(detects_.log_moments.sd, row_[field::km_log_sd]);
    posterior = times_exp(detects_.centre, posterior_log_ratio(detects_, limits_, sd_log, level, options_.prior));
    if (wants(kModelAverage))
      row_[field::model_average] =
          model_average_limit(posterior, row_[is_full ? field::bootstrap_t : field::km_bootstrap_t], estimate, level);
  } else {
    posterior = posterior_with_zeros(detects_.values, limits_, options_);
  }
  // If either part failed there is no limit: the other alone would be too low.
  const double floor = survey_floor(estimate, n, t_quantile(n), level);
  if (!std::isnan(posterior) && !std::isnan(floor)) row_[field::calibrated] = std::max(posterior, floor);
}

}  // namespace uclstats
