// Goodness-of-fit tests and Q-Q lines for the normal, lognormal and gamma distributions.
#pragma once

#include <array>
#include <vector>

#include "uclstats/base/sample.hpp"

namespace uclstats {

constexpr std::array<double, 3> kSignificanceLevels = {0.01, 0.05, 0.10};

// All NaN where the test does not apply at that sample size.
struct TestResult {
  double statistic = kNaN;
  double p_value = kNaN;
  std::array<double, 3> critical_values = {kNaN, kNaN, kNaN};  // at kSignificanceLevels
};

// The gamma tests' critical values at any significance level from 0.001 to 0.999, for n >= 4.
struct GammaCriticalValues {
  double anderson_darling, kolmogorov_smirnov;
};
GammaCriticalValues gamma_critical_values(double n, double shape, double significance);

struct QQLine {
  double slope, intercept, correlation;
};

// What the tests of normality need for one sample size, n >= 3. Their `sorted` values must vary.
class NormalityTests {
 public:
  explicit NormalityTests(size_t n);

  // Royston's (1992) form, for n up to 5000.
  TestResult shapiro_wilk(const std::vector<double>& sorted, const Moments& moments) const;
  // For n >= 4.
  TestResult lilliefors(const std::vector<double>& sorted, const Moments& moments) const;

  // Normal quantiles at Blom's positions, (i - 3/8) / (n + 1/4).
  const std::vector<double>& scores() const { return scores_; }

 private:
  double shapiro_wilk_p_value(double w) const;
  double shapiro_wilk_critical_value(double significance) const;

  std::vector<double> scores_, weights_;
  double royston_bound_ = kNaN, royston_mean_ = kNaN, royston_sd_ = kNaN;
  std::array<double, 3> critical_w_;
};

struct GammaTests {
  TestResult anderson_darling, kolmogorov_smirnov;
  double cramer_von_mises, watson;
};

// For n >= 4, against the gamma distribution with the sample's mean and that maximum-likelihood shape.
GammaTests gamma_tests(const Sample& sample, double shape);

// Quantiles at (i - 1/2) / n of the gamma distribution with that shape and mean.
void gamma_scores(double shape, double mean, size_t n, std::vector<double>& scores);

// The least-squares line of the sorted values on the scores.
QQLine qq_line(const std::vector<double>& scores, const std::vector<double>& sorted, const Moments& moments);

}  // namespace uclstats
