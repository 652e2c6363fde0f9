#pragma once

#include <array>
#include <map>
#include <optional>

#include "uclstats/batch/batch.hpp"
#include "uclstats/limits/fiducial_series.hpp"
#include "uclstats/limits/moment_limits.hpp"
#include "uclstats/models/fit_tests.hpp"
#include "uclstats/models/ros.hpp"
#include "uclstats/resampling/bootstrap.hpp"

namespace uclstats {

// Works through the stages for one data set after another, keeping its buffers and what depends on the size alone.
class Evaluator {
 public:
  using Row = std::array<double, field::kCount>;

  // `workers` threads may be used within a data set. `in_series` says that similar data sets will follow on it.
  void begin(const BatchOptions& options, Stages stages, unsigned workers, bool in_series);

  const Row& evaluate(const Batch& batch, size_t index, std::uint64_t seed);

  // Whether the last data set's fiducial limit was left to add_large_fiducials.
  bool left_fiducial() const { return left_fiducial_; }

  // Whether its buffers are small enough to be kept for a later call.
  bool is_small() const { return is_small_; }

 private:
  enum Trait : unsigned { kDetected = 1, kVaried = 2, kPositive = 4, kFull = 8, kTakenAsCensored = 16 };

  void run_stages();
  unsigned traits() const;
  bool wants(Stage stage) const { return stages_ & stage; }
  bool is_positive() const { return detects_.is_positive() && (limits_.empty() || limits_.front() > 0); }
  double t_quantile(double n);
  const NormalityTests& normality_tests();
  BootstrapSettings bootstrap_settings() const;

  void summarize(size_t length);
  void describe_logs();
  void test_normality(const field::Normality& fields, const std::vector<double>& sorted, const Moments& moments,
                      double unit, double origin);
  void test_values();
  void test_logs();
  void fit_gamma();
  void add_moment_limits();
  void add_gamma_limits();
  void add_lognormal_limits();
  void add_bootstrap_limits();
  void add_lognormal_ros_limits();
  void add_gamma_ros_limits();
  void add_kaplan_meier_limits();
  void add_kaplan_meier_star_limits();
  void add_kaplan_meier_models(const KaplanMeier& estimate);
  void add_fiducial_limit();
  void add_calibrated_limit();
  void add_limits_without_high_nondetects(Stages done);

  BatchOptions options_;
  Stages stages_if_full_ = 0, stages_if_censored_ = 0;
  unsigned workers_ = 1;
  bool in_series_ = false, is_small_ = true, may_leave_fiducial_ = false, left_fiducial_ = false;
  double z_ = kNaN;

  Row row_;
  Stages stages_ = 0;
  std::uint64_t seed_ = 0;
  std::optional<std::uint64_t> own_key_;  // of a data set that is resampled independently
  Sample detects_;
  std::vector<double> limits_, work_;
  CensoredSample merged_;
  Ros ros_;
  Bootstrap bootstrap_;
  FiducialSeries fiducial_;
  std::map<size_t, NormalityTests> normality_tests_;  // by the number of detects
  double t_size_ = 0, t_ = kNaN;
};

}  // namespace uclstats
