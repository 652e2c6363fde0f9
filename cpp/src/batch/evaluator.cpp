#include "batch/evaluator.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "batch/large_fiducials.hpp"
#include "uclstats/base/random.hpp"
#include "uclstats/limits/land.hpp"
#include "uclstats/models/gamma_model.hpp"
#include "uclstats/models/lognormal.hpp"
#include "uclstats/special/normal.hpp"

namespace uclstats {
namespace {

// These keep an evaluator below about 35 MB.
constexpr size_t kLargestKeptSample = 256, kMostKeptResamples = 32'000;

void put(Evaluator::Row& row, const field::Test& fields, const TestResult& test) {
  row[fields.statistic] = test.statistic;
  row[fields.p_value] = test.p_value;
  for (size_t i = 0; i < fields.critical_values.size(); ++i) row[fields.critical_values[i]] = test.critical_values[i];
}

void put(Evaluator::Row& row, const field::Line& fields, const QQLine& line) {
  row[fields.slope] = line.slope;
  row[fields.intercept] = line.intercept;
  row[fields.correlation] = line.correlation;
}

}  // namespace

void Evaluator::begin(const BatchOptions& options, Stages stages, unsigned workers, bool in_series) {
  if (std::isnan(z_) || options.level != options_.level) {
    z_ = normal_quantile(options.level);
    t_size_ = 0;
  }
  options_ = options;
  stages_if_full_ = with_needs(stages, true);
  stages_if_censored_ = with_needs(stages, false);
  workers_ = workers;
  in_series_ = in_series;
}

const Evaluator::Row& Evaluator::evaluate(const Batch& batch, size_t index, std::uint64_t seed) {
  seed_ = seed;
  own_key_.reset();
  if (batch.positions) own_key_ = stream_key(seed, Purpose::kOwnResamples, batch.positions[index]);
  is_small_ &= batch.length(index) <= kLargestKeptSample && options_.n_resamples <= kMostKeptResamples;
  may_leave_fiducial_ = batch.count > 1 && !batch.positions && !options_.seed_period;
  left_fiducial_ = false;
  row_.fill(kNaN);
  batch.load(index, detects_, limits_);
  stages_ = limits_.empty() ? stages_if_full_ : stages_if_censored_;
  summarize(batch.length(index));
  run_stages();
  Stages done = stages_;
  // A cell does not depend on any limit, so it can say which further ones to compute.
  if (const Stages more = options_.rules ? options_.rules->judge(row_.data()) & ~done : 0) {
    done |= more;
    stages_ = with_needs(more, limits_.empty());
    run_stages();
    options_.rules->judge(row_.data());
  }
  if (row_[field::n_high_limits] > 0) add_limits_without_high_nondetects(done);
  return row_;
}

void Evaluator::add_limits_without_high_nondetects(Stages done) {
  Stages wanted = 0;
  for (const field::Counting& method : field::kCounting) wanted |= method.stage & done;
  Row whole = row_;
  limits_.resize(limits_.size() - static_cast<size_t>(row_[field::n_high_limits]));
  stages_ = with_needs(wanted, limits_.empty());
  const bool on_full_data = std::exchange(options_.kaplan_meier_on_full_data, true);
  row_.fill(kNaN);
  summarize(detects_.size() + limits_.size());
  run_stages();
  options_.kaplan_meier_on_full_data = on_full_data;
  for (const field::Counting& method : field::kCounting) whole[method.without] = row_[method.limit];
  row_ = whole;
}

void Evaluator::run_stages() {
  // In order: a step runs if one of its stages is wanted and the data have all of its traits.
  static constexpr struct {
    Stages stages;
    unsigned traits;
    void (Evaluator::*run)();
  } kSteps[] = {
      {kLogs, kPositive, &Evaluator::describe_logs},
      {kNormalTests, kVaried, &Evaluator::test_values},
      {kLognormalTests, kVaried | kPositive, &Evaluator::test_logs},
      {kGammaFit, kVaried | kPositive, &Evaluator::fit_gamma},
      {kMomentLimits, kVaried | kFull, &Evaluator::add_moment_limits},
      {kBootstrap, kVaried | kFull, &Evaluator::add_bootstrap_limits},
      {kGammaLimits | kRstar, kVaried | kPositive | kFull, &Evaluator::add_gamma_limits},
      {kLand | kLognormalFit, kVaried | kPositive | kFull, &Evaluator::add_lognormal_limits},
      {kRos, kVaried | kPositive | kTakenAsCensored, &Evaluator::add_lognormal_ros_limits},
      {kGammaRos, kVaried | kPositive | kTakenAsCensored, &Evaluator::add_gamma_ros_limits},
      {kKaplanMeier, kDetected | kTakenAsCensored, &Evaluator::add_kaplan_meier_limits},
      {kFiducial, kVaried | kPositive, &Evaluator::add_fiducial_limit},
      {kPosterior, kVaried, &Evaluator::add_calibrated_limit},
  };
  const unsigned has = traits();
  for (const auto& step : kSteps)
    if ((stages_ & step.stages) && (has & step.traits) == step.traits) (this->*step.run)();
}

unsigned Evaluator::traits() const {
  const bool is_full = limits_.empty();
  return kDetected * (detects_.size() > 0) | kVaried * detects_.varies() | kPositive * is_positive() | kFull * is_full |
         kTakenAsCensored * (!is_full || options_.kaplan_meier_on_full_data);
}

double Evaluator::t_quantile(double n) {
  if (n != t_size_) t_ = student_t_quantile(options_.level, n - 1);
  t_size_ = n;
  return t_;
}

const NormalityTests& Evaluator::normality_tests() {
  const size_t n = detects_.size();
  if (!normality_tests_.count(n))  // of the large sizes, only the last is kept
    normality_tests_.erase(normality_tests_.upper_bound(kLargestKeptSample), normality_tests_.end());
  return normality_tests_.try_emplace(n, n).first->second;
}

BootstrapSettings Evaluator::bootstrap_settings() const {
  return {options_.level, options_.n_resamples, seed_, own_key_, workers_, in_series_ || is_small_};
}

void Evaluator::summarize(size_t length) {
  const size_t n = detects_.size() + limits_.size();
  row_[field::n] = static_cast<double>(n);
  row_[field::n_detects] = static_cast<double>(detects_.size());
  row_[field::n_omitted] = static_cast<double>(length - n);
  if (!limits_.empty()) {
    row_[field::lowest_limit] = limits_.front();
    row_[field::highest_limit] = limits_.back();
  }
  row_[field::n_zeros] = row_[field::n_high_limits] = 0;
  if (detects_.size() == 0) return;
  if (!detects_.is_positive()) {
    const auto [first, last] = std::equal_range(detects_.values.begin(), detects_.values.end(), 0.0);
    row_[field::n_zeros] = static_cast<double>(last - first);
  }
  row_[field::minimum] = detects_.values.front();
  row_[field::maximum] = detects_.values.back();
  row_[field::n_high_limits] =
      static_cast<double>(limits_.end() - std::upper_bound(limits_.begin(), limits_.end(), detects_.values.back()));
  if (!wants(kMoments)) return;
  detects_.take_moments();
  row_[field::mean] = detects_.mean();
  row_[field::median] = median_of(detects_.values);
  row_[field::sd] = detects_.moments.sd * detects_.unit;
  row_[field::skewness] = detects_.moments.skewness;
}

void Evaluator::describe_logs() {
  detects_.take_logs();
  const double origin = std::log(detects_.centre);
  row_[field::log_mean] = origin + detects_.log_moments.mean;
  row_[field::log_median] = origin + median_of(detects_.logs);
  row_[field::log_sd] = detects_.log_moments.sd;
  row_[field::log_skewness] = detects_.log_moments.skewness;
}

void Evaluator::test_normality(const field::Normality& fields, const std::vector<double>& sorted,
                               const Moments& moments, double unit, double origin) {
  if (sorted.size() < 3) return;
  const NormalityTests& tests = normality_tests();
  const QQLine line = qq_line(tests.scores(), sorted, moments);
  put(row_, fields.shapiro_wilk, tests.shapiro_wilk(sorted, moments));
  put(row_, fields.lilliefors, tests.lilliefors(sorted, moments));
  put(row_, fields.line, QQLine{line.slope * unit, origin + line.intercept * unit, line.correlation});
}

void Evaluator::test_values() { test_normality(field::kNormal, detects_.scaled, detects_.moments, detects_.unit, 0); }

void Evaluator::test_logs() {
  test_normality(field::kLognormal, detects_.logs, detects_.log_moments, 1, std::log(detects_.centre));
}

void Evaluator::fit_gamma() {
  if (!wants(kLogs)) detects_.take_log_ratios();
  const double shape = row_[field::shape] = gamma_shape_mle(detects_.log_gap);
  row_[field::scale] = detects_.centre / shape;
  row_[field::shape_corrected] = bias_corrected_shape(shape, row_[field::n_detects]);
  row_[field::scale_corrected] = detects_.centre / row_[field::shape_corrected];
  if (detects_.size() < 4 || std::isnan(shape)) return;
  if (wants(kGammaTests)) {
    const GammaTests tests = gamma_tests(detects_, shape);
    put(row_, field::kAndersonDarling, tests.anderson_darling);
    put(row_, field::kKolmogorovSmirnov, tests.kolmogorov_smirnov);
    row_[field::gamma_cramer_von_mises] = tests.cramer_von_mises;
    row_[field::gamma_watson] = tests.watson;
  }
  if (wants(kGammaLine)) {
    gamma_scores(shape, detects_.moments.mean, detects_.size(), work_);
    const QQLine line = qq_line(work_, detects_.scaled, detects_.moments);
    put(row_, field::kGammaQQ, QQLine{line.slope, line.intercept * detects_.unit, line.correlation});
  }
}

void Evaluator::add_moment_limits() {
  const Moments& moments = detects_.moments;
  const MeanEstimate estimate = sample_mean(moments);
  const double t = t_quantile(moments.n), unit = detects_.unit;
  // The jackknife of a mean is the mean, with the usual standard error.
  row_[field::jackknife] = row_[field::student_t] = estimate.limit_at(t) * unit;
  row_[field::modified_t] = modified_t_limit(moments, t) * unit;
  row_[field::clt] = estimate.limit_at(z_) * unit;
  row_[field::adjusted_clt] = adjusted_clt_limit(moments, z_) * unit;
  row_[field::chebyshev] = estimate.chebyshev(options_.level) * unit;
  row_[field::chebyshev_97_5] = estimate.chebyshev(0.975) * unit;
  row_[field::chebyshev_99] = estimate.chebyshev(0.99) * unit;
}

void Evaluator::add_gamma_limits() {
  const double n = detects_.moments.n, mean = detects_.mean();
  if (wants(kGammaLimits)) {
    const double shape = row_[field::shape_corrected];
    row_[field::adjusted_significance] = adjusted_significance(options_.level, n);
    const GammaLimit approximate = gamma_limit(shape, n, 1 - options_.level);
    const GammaLimit adjusted = gamma_limit(shape, n, row_[field::adjusted_significance]);
    row_[field::chi_square] = approximate.chi_square;
    row_[field::adjusted_chi_square] = adjusted.chi_square;
    row_[field::gamma_approximate] = mean * approximate.over_mean;
    row_[field::gamma_adjusted] = mean * adjusted.over_mean;
  }
  if (wants(kRstar) && n >= 3)
    row_[field::gamma_rstar] = times_exp(mean, gamma_rstar_log_ratio(detects_.log_gap, row_[field::shape], n, z_));
}

void Evaluator::add_lognormal_limits() {
  const Moments& logs = detects_.log_moments;
  if (wants(kLand) && logs.n >= 3) {
    const double h = row_[field::land_h] = land_h(logs.sd, logs.n, options_.level);
    row_[field::land] = times_exp(detects_.centre, logs.mean + land_log_margin(logs.sd, logs.n, h));
  }
  if (!wants(kLognormalFit)) return;
  const LognormalModel model{detects_, logs.sd};
  row_[field::mle_mean] = model.mean();
  row_[field::mle_cv] = model.cv();
  row_[field::mle_sd] = row_[field::mle_mean] * row_[field::mle_cv];
  row_[field::mle_skewness] = model.skewness();
  row_[field::mle_median] = model.quantile_at(0);
  row_[field::mle_quantile_80] = model.quantile_at(0.84162123357291421);
  row_[field::mle_quantile_90] = model.quantile_at(1.2815515655446005);
  row_[field::mle_quantile_95] = model.quantile_at(1.6448536269514727);
  row_[field::mle_quantile_99] = model.quantile_at(2.3263478740408411);

  const LognormalMvue mvue = lognormal_mvue(detects_);
  const MeanEstimate estimate{mvue.mean, mvue.standard_error};
  row_[field::mvue_mean] = mvue.mean;
  row_[field::mvue_median] = mvue.median;
  row_[field::mvue_sd] = mvue.sd;
  row_[field::mvue_standard_error] = mvue.standard_error;
  row_[field::chebyshev_mvue] = estimate.chebyshev(options_.level);
  row_[field::chebyshev_mvue_97_5] = estimate.chebyshev(0.975);
  row_[field::chebyshev_mvue_99] = estimate.chebyshev(0.99);
}

void Evaluator::add_bootstrap_limits() {
  const BootstrapLimits limits = bootstrap_.limits(detects_, bootstrap_settings());
  row_[field::bootstrap_standard] = limits.standard * detects_.unit;
  row_[field::bootstrap_percentile] = limits.percentile * detects_.unit;
  row_[field::bootstrap_bca] = limits.bca * detects_.unit;
  row_[field::bootstrap_t] = limits.t * detects_.unit;
  row_[field::bootstrap_hall] = limits.hall * detects_.unit;
  row_[field::n_degenerate] = static_cast<double>(limits.n_degenerate);
  row_[field::bca_at_end] = limits.bca_at_last_resample;
}

void Evaluator::add_kaplan_meier_limits() {
  merged_.merge(detects_.values, limits_);
  const KaplanMeier estimate = kaplan_meier(merged_.scaled, merged_.nondetect);
  const double unit = merged_.unit;
  row_[field::km_mean] = estimate.mean * unit;
  row_[field::km_sd] = estimate.sd * unit;
  row_[field::km_standard_error] = estimate.standard_error * unit;
  if (!(estimate.standard_error > 0)) return;

  const MeanEstimate mean{estimate.mean, estimate.standard_error};
  row_[field::km_t] = mean.limit_at(t_quantile(row_[field::n])) * unit;
  row_[field::km_z] = mean.limit_at(z_) * unit;
  row_[field::km_chebyshev] = mean.chebyshev(options_.level) * unit;
  if (is_positive()) {
    row_[field::km_shape] = std::pow(estimate.mean / estimate.sd, 2);
    if (wants(kKaplanMeierStar)) add_kaplan_meier_star_limits();
    if (wants(kKaplanMeierModels)) add_kaplan_meier_models(estimate);
  }
  if (wants(kKaplanMeierBootstrap)) {
    const BootstrapLimits limits = bootstrap_.limits(merged_, estimate, bootstrap_settings());
    row_[field::km_bootstrap_percentile] = limits.percentile * unit;
    row_[field::km_bootstrap_bca] = limits.bca * unit;
    row_[field::km_bootstrap_t] = limits.t * unit;
    row_[field::km_n_degenerate] = static_cast<double>(limits.n_degenerate);
    row_[field::km_bca_at_end] = limits.bca_at_last_resample;
  }
}

void Evaluator::add_kaplan_meier_star_limits() {
  const double n = row_[field::n], mean = row_[field::km_mean], shape = bias_corrected_shape(row_[field::km_shape], n);
  row_[field::km_gamma_approximate_star] = mean * gamma_limit(shape, n, 1 - options_.level).over_mean;
  row_[field::km_gamma_adjusted_star] =
      mean * gamma_limit(shape, n, adjusted_significance(options_.level, n)).over_mean;
}

void Evaluator::add_kaplan_meier_models(const KaplanMeier& estimate) {
  const double n = row_[field::n], mean = row_[field::km_mean], shape = row_[field::km_shape];
  const double significance = row_[field::km_adjusted_significance] = adjusted_significance(options_.level, n);
  row_[field::km_gamma_approximate] = mean * gamma_limit(shape, n, 1 - options_.level).over_mean;
  row_[field::km_gamma_adjusted] = mean * gamma_limit(shape, n, significance).over_mean;

  work_.resize(merged_.size());
  for (size_t i = 0; i < work_.size(); ++i) work_[i] = std::log(merged_.scaled[i] / estimate.mean);
  const KaplanMeier logs = kaplan_meier(work_, merged_.nondetect);
  row_[field::km_log_mean] = std::log(mean) + logs.mean;
  row_[field::km_log_sd] = logs.sd;
  if (n < 3 || !std::isfinite(logs.sd)) return;
  const double h = row_[field::km_land_h] = land_h(logs.sd, n, options_.level);
  row_[field::km_land] = times_exp(mean, logs.mean + land_log_margin(logs.sd, n, h));
}

void Evaluator::add_fiducial_limit() {
  left_fiducial_ = may_leave_fiducial_ && !limits_.empty() && row_[field::n] > kLargestFiducialInSeries;
  if (left_fiducial_) return;
  const std::optional<double> limit = fiducial_.mean_limit(
      detects_, limits_,
      {kFiducialDrawsInBatch, options_.level, own_key_.value_or(seed_), workers_, in_series_ && !own_key_});
  if (!limit) return;
  row_[field::gamma_fiducial] = *limit;
  row_[field::fiducial_shape] = fiducial_.estimates().shape();
  row_[field::fiducial_censored_share] = fiducial_.estimates().censored_share();
}

}  // namespace uclstats
