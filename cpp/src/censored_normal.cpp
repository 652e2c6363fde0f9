#include "uclstats/censored_normal.hpp"

#include <cmath>

#include "uclstats/normal.hpp"

namespace uclstats {

// Newton's method in (mu / sigma, 1 / sigma), where the log likelihood is concave (Olsen 1978).
NormalFit fit_censored_normal(const DetectMoments& detects, const std::vector<DetectionLimit>& limits,
                              double tolerance) {
  const double d = detects.count, mean = detects.mean, second_moment = detects.variance + mean * mean;
  double location = 0, precision = 1;
  for (int iteration = 0; iteration < 300; ++iteration) {
    const double per_precision = 1 / precision;
    double slope_l = d * (precision * mean - location);
    double slope_p = d * (per_precision - precision * second_moment + location * mean);
    double bend_ll = d, bend_lp = -d * mean, bend_pp = d * (per_precision * per_precision + second_moment);
    for (const auto& [limit, count] : limits) {
      if (count == 0) continue;
      const double z = precision * limit - location, ratio = inverse_mills_ratio(z);
      const double pull = count * ratio, bend = pull * (z + ratio);
      slope_l -= pull;
      slope_p += pull * limit;
      bend_ll += bend;
      bend_lp -= bend * limit;
      bend_pp += bend * limit * limit;
    }
    const double per_determinant = 1 / (bend_ll * bend_pp - bend_lp * bend_lp);
    const double step_l = (bend_pp * slope_l - bend_lp * slope_p) * per_determinant;
    const double step_p = (bend_ll * slope_p - bend_lp * slope_l) * per_determinant;
    const double share = step_p < -precision / 2 ? -precision / (2 * step_p) : 1;  // keeps the precision positive
    location += share * step_l;
    precision += share * step_p;
    if (step_l * slope_l + step_p * slope_p < d * tolerance * tolerance) return {location / precision, 1 / precision};
  }
  return {kNaN, kNaN};
}

}  // namespace uclstats
