// Every number that the core reports for a data set, with the stage of the work that computes it.
// Summaries, fits and fit tests describe the detects. Method names are those of the Python registry.
#pragma once

#include <array>
#include <string_view>

#include "uclstats/base/constants.hpp"
#include "uclstats/batch/stages.hpp"

namespace uclstats {

// clang-format off
#define UCLSTATS_TEST_FIELDS(X, test, stage) \
  X(test, stage) X(test##_p, stage) X(test##_critical_1, stage) X(test##_critical_5, stage) X(test##_critical_10, stage)

#define UCLSTATS_LINE_FIELDS(X, family, stage) \
  X(family##_qq_slope, stage) X(family##_qq_intercept, stage) X(family##_qq_correlation, stage)

// Filled only under a rule set: see rules.hpp. `center` and `t_limit` are the mean and its t limit, or Kaplan-Meier's.
#define UCLSTATS_VERDICT_FIELDS(X) \
  X(status, kSummary) X(distribution, kSummary) X(cell, kSummary) X(method, kSummary) X(ucl, kSummary) \
  X(displaced, kSummary) X(has_remark, kSummary) X(tested, kSummary) X(center, kSummary) X(t_limit, kSummary) \
  X(rival_differs, kSummary) X(rival_distribution, kSummary) X(rival_method, kSummary) X(rival_ucl, kSummary)

// These take a nondetect above every detect for one more value, though it tells nothing. Each has a field for its limit
// without such nondetects, filled where there are any.
#define UCLSTATS_COUNTING_METHODS(Y, X) \
  Y(X, km_t, kKaplanMeier) Y(X, km_land, kKaplanMeierModels) Y(X, km_gamma_approximate, kKaplanMeierModels) \
  Y(X, km_gamma_adjusted, kKaplanMeierModels) Y(X, km_gamma_approximate_star, kKaplanMeierStar) \
  Y(X, km_gamma_adjusted_star, kKaplanMeierStar) Y(X, ros_t, kRos) Y(X, ros_land, kRosLand) \
  Y(X, gros_approximate, kGammaRos) Y(X, gros_adjusted, kGammaRos) Y(X, calibrated, kPosterior)
#define UCLSTATS_WITHOUT(X, name, stage) X(name##_without, stage)

#define UCLSTATS_FIELDS(X) \
  X(n, kSummary) X(n_detects, kSummary) X(n_omitted, kSummary) X(lowest_limit, kSummary) X(highest_limit, kSummary) \
  X(n_zeros, kSummary) X(minimum, kSummary) X(maximum, kSummary) X(mean, kMoments) X(median, kMoments) \
  X(sd, kMoments) X(skewness, kMoments) \
  X(log_mean, kLogs) X(log_median, kLogs) X(log_sd, kLogs) X(log_skewness, kLogs) \
  X(shape, kGammaFit) X(scale, kGammaFit) X(shape_corrected, kGammaFit) X(scale_corrected, kGammaFit) \
  X(student_t, kMomentLimits) X(jackknife, kMomentLimits) X(modified_t, kMomentLimits) X(clt, kMomentLimits) \
  X(adjusted_clt, kMomentLimits) X(chebyshev, kMomentLimits) X(chebyshev_97_5, kMomentLimits) \
  X(chebyshev_99, kMomentLimits) \
  X(adjusted_significance, kGammaLimits) X(chi_square, kGammaLimits) X(adjusted_chi_square, kGammaLimits) \
  X(gamma_approximate, kGammaLimits) X(gamma_adjusted, kGammaLimits) X(gamma_rstar, kRstar) \
  X(land_h, kLand) X(land, kLand) \
  X(mle_mean, kLognormalFit) X(mle_sd, kLognormalFit) X(mle_cv, kLognormalFit) X(mle_skewness, kLognormalFit) \
  X(mle_median, kLognormalFit) X(mle_quantile_80, kLognormalFit) X(mle_quantile_90, kLognormalFit) \
  X(mle_quantile_95, kLognormalFit) X(mle_quantile_99, kLognormalFit) \
  X(mvue_mean, kLognormalFit) X(mvue_median, kLognormalFit) X(mvue_sd, kLognormalFit) \
  X(mvue_standard_error, kLognormalFit) \
  X(chebyshev_mvue, kLognormalFit) X(chebyshev_mvue_97_5, kLognormalFit) X(chebyshev_mvue_99, kLognormalFit) \
  UCLSTATS_TEST_FIELDS(X, normal_shapiro_wilk, kNormalTests) \
  UCLSTATS_TEST_FIELDS(X, normal_lilliefors, kNormalTests) \
  UCLSTATS_LINE_FIELDS(X, normal, kNormalTests) \
  UCLSTATS_TEST_FIELDS(X, lognormal_shapiro_wilk, kLognormalTests) \
  UCLSTATS_TEST_FIELDS(X, lognormal_lilliefors, kLognormalTests) \
  UCLSTATS_LINE_FIELDS(X, lognormal, kLognormalTests) \
  UCLSTATS_TEST_FIELDS(X, gamma_anderson_darling, kGammaTests) \
  UCLSTATS_TEST_FIELDS(X, gamma_kolmogorov_smirnov, kGammaTests) \
  X(gamma_cramer_von_mises, kGammaTests) X(gamma_watson, kGammaTests) \
  UCLSTATS_LINE_FIELDS(X, gamma, kGammaLine) \
  X(bootstrap_standard, kBootstrap) X(bootstrap_percentile, kBootstrap) X(bootstrap_bca, kBootstrap) \
  X(bootstrap_t, kBootstrap) X(bootstrap_hall, kBootstrap) X(n_degenerate, kBootstrap) X(bca_at_end, kBootstrap) \
  X(km_mean, kKaplanMeier) X(km_sd, kKaplanMeier) X(km_standard_error, kKaplanMeier) X(km_shape, kKaplanMeier) \
  X(km_t, kKaplanMeier) X(km_z, kKaplanMeier) X(km_chebyshev, kKaplanMeier) \
  X(km_log_mean, kKaplanMeierModels) X(km_log_sd, kKaplanMeierModels) X(km_land_h, kKaplanMeierModels) \
  X(km_land, kKaplanMeierModels) X(km_adjusted_significance, kKaplanMeierModels) \
  X(km_gamma_approximate, kKaplanMeierModels) X(km_gamma_adjusted, kKaplanMeierModels) \
  X(km_bootstrap_percentile, kKaplanMeierBootstrap) X(km_bootstrap_bca, kKaplanMeierBootstrap) \
  X(km_bootstrap_t, kKaplanMeierBootstrap) X(km_n_degenerate, kKaplanMeierBootstrap) \
  X(km_bca_at_end, kKaplanMeierBootstrap) \
  X(km_gamma_approximate_star, kKaplanMeierStar) X(km_gamma_adjusted_star, kKaplanMeierStar) \
  X(ros_mean, kRos) X(ros_t, kRos) X(ros_land, kRosLand) X(ros_bootstrap_bca, kRosBootstrap) \
  X(ros_bca_at_end, kRosBootstrap) \
  X(gros_mean, kGammaRos) X(gros_n_floored, kGammaRos) X(gros_approximate, kGammaRos) X(gros_adjusted, kGammaRos) \
  X(gamma_fiducial, kFiducial) X(fiducial_shape, kFiducial) X(fiducial_censored_share, kFiducial) \
  X(posterior, kPosterior) X(model_average, kModelAverage) X(calibrated, kPosterior) \
  X(n_high_limits, kSummary) UCLSTATS_COUNTING_METHODS(UCLSTATS_WITHOUT, X) UCLSTATS_VERDICT_FIELDS(X)

namespace field {
#define X(name, stage) name,
enum Index : size_t { UCLSTATS_FIELDS(X) kCount };
#undef X

// Fields that are filled together. They are found by name, so their order above does not matter.
struct Test { Index statistic, p_value; std::array<Index, 3> critical_values; };
struct Line { Index slope, intercept, correlation; };
struct Normality { Test shapiro_wilk, lilliefors; Line line; };

#define TEST_OF(test) Test{test, test##_p, {test##_critical_1, test##_critical_5, test##_critical_10}}
#define LINE_OF(family) Line{family##_qq_slope, family##_qq_intercept, family##_qq_correlation}
constexpr Normality kNormal{TEST_OF(normal_shapiro_wilk), TEST_OF(normal_lilliefors), LINE_OF(normal)};
constexpr Normality kLognormal{TEST_OF(lognormal_shapiro_wilk), TEST_OF(lognormal_lilliefors), LINE_OF(lognormal)};
constexpr Test kAndersonDarling = TEST_OF(gamma_anderson_darling);
constexpr Test kKolmogorovSmirnov = TEST_OF(gamma_kolmogorov_smirnov);
constexpr Line kGammaQQ = LINE_OF(gamma);

struct Counting { Index limit, without; Stage stage; };
#define COUNTING(X, name, stage) Counting{name, name##_without, stage},
constexpr Counting kCounting[] = {UCLSTATS_COUNTING_METHODS(COUNTING, )};
#undef COUNTING
#undef TEST_OF
#undef LINE_OF
}  // namespace field

struct FieldInfo {
  std::string_view name;
  Stage stage;
};
#define X(name, stage) {#name, stage},
constexpr FieldInfo kFields[] = {UCLSTATS_FIELDS(X)};
#undef X
// clang-format on

}  // namespace uclstats
