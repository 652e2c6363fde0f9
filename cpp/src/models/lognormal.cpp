#include "uclstats/models/lognormal.hpp"

#include <algorithm>
#include <cmath>

#include "uclstats/limits/land.hpp"
#include "uclstats/special/incomplete_gamma.hpp"
#include "uclstats/special/normal.hpp"

namespace uclstats {
namespace {

// The log of the sum of T_k (1 - R_k), where T_0 = 1, T_(k+1) = T_k growth(k), R_0 = first_kept and
// R_(k+1) = R_k (1 - loss(k)). Written so, a difference of two series has positive terms only and cannot cancel.
template <class Growth, class Loss>
double log_series(double first_kept, const Growth& growth, const Loss& loss) {
  constexpr double kRescale = 1e200;
  double term = 1, lost = 1 - first_kept, sum = lost, log_scale = 0;
  for (double k = 0; k == 0 || term > sum * (kEpsilon / 4); ++k) {
    term *= growth(k);
    lost += (1 - lost) * loss(k);
    sum += term * lost;
    if (sum > kRescale) {
      term /= kRescale;
      sum /= kRescale;
      log_scale += std::log(kRescale);
    }
  }
  return log_scale + std::log(sum);
}

// The ratio of successive terms of Finney's g(t) = 0F1(; m / 2; m^2 t / (2 (m + 1))).
auto finney_growth(double m, double t) {
  return [m, z = m * m * t / (m + 1)](double k) { return z / ((m + 2 * k) * (k + 1)); };
}

double finney_of_negative(double m, double t) {
  const auto growth = finney_growth(m, t);
  double term = 1, sum = 1, largest = 1;
  for (double k = 0; std::abs(term) > kEpsilon * kEpsilon && largest < 1e8; ++k) {
    term *= growth(k);
    sum += term;
    largest = std::max(largest, std::abs(term));
  }
  return largest < 1e6 * std::abs(sum) && largest < 1e8 ? sum : kNaN;
}

double from_log_margin(const Sample& sample, double margin) {
  return times_exp(sample.centre, sample.log_moments.mean + margin);
}

// The estimate exp(mean log + variance / 2), where the variance of the logs has the given divisor.
LognormalEstimate plug_in_estimate(const Sample& sample, double divisor) {
  const double n = sample.moments.n, sd_log = sample.log_moments.sd;
  const LognormalModel model{sample, sd_log * std::sqrt((n - 1) / divisor)};
  // As in EnvStats' output, though not its help page, the MLE's variance too is taken at the sd with n - 1.
  const double variance = sd_log * sd_log, share = variance / divisor;
  double standard_error = kNaN;
  if (2 * share < 1) {
    const double odds = share / (1 - share), log_excess = variance / n - (n - 1) / 2 * std::log1p(-odds * odds);
    standard_error =
        from_log_margin(sample, (variance / n - (n - 1) * std::log1p(-share)) / 2) * std::sqrt(std::expm1(log_excess));
  }
  return {model.mean(), model.mean() * model.cv(), standard_error};
}

// P(X < k) for k = 0 .. n + 1, where X is binomial.
std::vector<double> binomial_below(size_t n, double p) {
  std::vector<double> below(n + 2, 0);
  const size_t mode = std::min(n, static_cast<size_t>((n + 1) * p));
  below[mode + 1] = 1;
  for (size_t k = mode; k < n; ++k) below[k + 2] = below[k + 1] * (n - k) / (k + 1) * p / (1 - p);
  for (size_t k = mode; k > 0; --k) below[k] = below[k + 1] * k / (n - k + 1) * (1 - p) / p;
  for (size_t k = 1; k < below.size(); ++k) below[k] += below[k - 1];
  const double total = below.back();
  for (double& probability : below) probability /= total;
  return below;
}

}  // namespace

double LognormalModel::mean() const { return from_log_margin(sample, sd_log * sd_log / 2); }
double LognormalModel::cv() const { return std::sqrt(std::expm1(sd_log * sd_log)); }
double LognormalModel::skewness() const { return cv() * (cv() * cv() + 3); }
double LognormalModel::quantile_at(double z) const { return from_log_margin(sample, z * sd_log); }

LognormalMvue lognormal_mvue(const Sample& sample) {
  const double m = sample.moments.n - 1, variance = sample.log_moments.sd * sample.log_moments.sd;
  const double log_mean = log_series(0, finney_growth(m, variance / 2), [](double) { return 0.0; });
  // g(2 s^2) - g((m - 1) s^2 / m)
  const double log_variance = log_series(1, finney_growth(m, 2 * variance), [m](double) { return (m + 1) / (2 * m); });
  // g(s^2 / 2)^2 - g((m - 1) s^2 / m), the square being one 1F2 series (DLMF 16.12.1)
  const auto doubled = finney_growth(m, 2 * variance);
  const double log_error_variance = log_series(
      1, [&](double k) { return doubled(k) * (k == 0 ? 0.5 : (m - 1 + 2 * k) / (2 * (m - 1 + k))); },
      [m](double k) { return k == 0 ? 1 / m : (m - 1 + k * (m + 1)) / (m * (m - 1 + 2 * k)); });
  return {from_log_margin(sample, log_mean), from_log_margin(sample, log_variance / 2),
          from_log_margin(sample, log_error_variance / 2),
          from_log_margin(sample, 0) * finney_of_negative(m, -variance / (2 * m))};
}

LognormalEstimate lognormal_estimate(const Sample& sample, LognormalEstimator estimator) {
  const double n = sample.moments.n;
  if (estimator == LognormalEstimator::kMvue) {
    const LognormalMvue mvue = lognormal_mvue(sample);
    return {mvue.mean, mvue.sd, mvue.standard_error};
  }
  if (estimator == LognormalEstimator::kQmle) return plug_in_estimate(sample, n - 1);
  if (estimator == LognormalEstimator::kMle) return plug_in_estimate(sample, n);
  const double shrink = estimator == LognormalEstimator::kMme ? std::sqrt((n - 1) / n) : 1;
  const double sd = sample.moments.sd * shrink * sample.unit;
  return {sample.mean(), sd, sd / std::sqrt(n)};
}

double lognormal_limit(const Sample& sample, LognormalInterval method, LognormalEstimator estimator, double level,
                       bool is_upper) {
  const double n = sample.moments.n, sd_log = sample.log_moments.sd, variance = sd_log * sd_log;
  const double below = is_upper ? level : 1 - level;  // the chance that the true mean is below the limit
  if (method == LognormalInterval::kLand)
    return from_log_margin(sample, land_log_margin(sd_log, n, land_h(sd_log, n, below)));
  if (method == LognormalInterval::kZou) {
    const double of_location = normal_quantile(below) * sd_log / std::sqrt(n);
    const double of_variance = variance / 2 * ((n - 1) / chi2_quantile(1 - below, n - 1) - 1);
    return from_log_margin(sample, variance / 2 + std::copysign(std::hypot(of_location, of_variance), below - 0.5));
  }
  const double t = student_t_quantile(below, n - 1);
  if (method == LognormalInterval::kCox)
    return from_log_margin(sample, variance / 2 + t * std::sqrt(variance / n + variance * variance / (2 * (n + 1))));
  const LognormalEstimate estimate = lognormal_estimate(sample, estimator);
  return estimate.mean + t * estimate.standard_error;
}

RankInterval parkin_interval_between(const Sample& sample, size_t low, size_t high) {
  const std::vector<double> below = binomial_below(sample.size(), normal_cdf(sample.log_moments.sd / 2));
  return {low, high, below.at(high) - below.at(low)};
}

RankInterval parkin_interval(const Sample& sample, double level, bool has_low, bool has_high, bool is_approximate) {
  const size_t n = sample.size();
  const double p = normal_cdf(sample.log_moments.sd / 2);
  const std::vector<double> below = binomial_below(n, p);
  const auto between = [&](size_t low, size_t high) { return RankInterval{low, high, below[high] - below[low]}; };
  if (is_approximate) {
    const double margin =
        student_t_quantile(has_low && has_high ? (1 + level) / 2 : level, n - 1.0) * std::sqrt(n * p * (1 - p));
    const auto within = [n](double rank) { return static_cast<size_t>(std::clamp<double>(rank, 1, n)); };
    return between(has_low ? within(std::floor(n * p - margin)) : 0,
                   has_high ? within(std::ceil(n * p + margin)) : n + 1);
  }
  for (size_t width = 1; width <= n; ++width) {
    RankInterval best = !has_low ? between(0, width) : !has_high ? between(n + 1 - width, n + 1) : RankInterval{};
    for (size_t low = 1; has_low && has_high && low + width <= n; ++low)
      if (between(low, low + width).coverage > best.coverage) best = between(low, low + width);
    if (best.coverage >= level) return best;
  }
  return {0, n + 1, kNaN};
}

}  // namespace uclstats
