#include "uclstats/resampling/bootstrap.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "uclstats/resampling/kaplan_meier_statistics.hpp"
#include "uclstats/special/normal.hpp"

namespace uclstats {
namespace {

constexpr double kNanosecondsPerDraw = 0.5;

// Hall's W(q) = 3 (c - 1) / skewness with c^3 = 1 + skewness (q - skewness / 6n), rewritten to hold at skewness 0.
double invert_hall(double q, double skewness, double n) {
  if (!std::isfinite(q)) return q;
  const double shifted = q - skewness / (6 * n), c = std::cbrt(1 + skewness * shifted);
  return 3 * shifted / (c * c + c + 1);
}

// The BCa acceleration, from the moments of the influence values.
double acceleration_of(const Moments& influence) {
  const double n = influence.n;
  return n > 2 && influence.sd > 0 ? influence.skewness * (n - 2) / (6 * n * std::sqrt(n - 1)) : 0;
}

// The guide's order statistic: number floor(probability * B), and at least the first.
size_t rank_at(double probability, size_t n_resamples) {
  const double rank = std::floor(probability * n_resamples * (1 + 1e-12));
  return static_cast<size_t>(std::clamp<double>(rank, 1, n_resamples));
}

// The statistics of every resample, asked as a Sieve is.
struct EveryResample {
  Draws &means, &w, &q, &scratch;
  double sample_mean;

  double mean_at(size_t rank) { return means.order_statistic(rank, scratch); }
  double w_at(size_t rank) { return w.order_statistic(rank, scratch); }
  double q_at(size_t rank) { return q.order_statistic(rank, scratch); }
  RankCounts rank_of_sample(double tie) const {
    return kernels().count_ranks(means.data(), means.size(), sample_mean - tie, sample_mean + tie);
  }
  double variance_of_means() const {
    const PowerSums spread = kernels().power_sums(means.data(), means.size(), sample_mean);
    const double count = static_cast<double>(means.size());
    return std::max(0.0, spread.second - spread.first * spread.first / count) / (count - 1);
  }
};

template <class Resamples>
void add_percentile_limits(Resamples& resamples, double tie, double acceleration, double z_of_level,
                           const BootstrapSettings& settings, BootstrapLimits& limits) {
  limits.percentile = resamples.mean_at(rank_at(settings.level, settings.n_resamples));
  const double n_resamples = static_cast<double>(settings.n_resamples);
  const RankCounts ranks = resamples.rank_of_sample(tie);
  const double bias = normal_quantile((ranks.below + ranks.not_above) / (2 * n_resamples));
  if (!std::isfinite(bias)) return;
  const double z = bias + z_of_level, damping = 1 - acceleration * z;
  const double adjusted_level = damping > 0 ? normal_cdf(bias + z / damping) : z > 0;
  limits.bca = resamples.mean_at(rank_at(adjusted_level, settings.n_resamples));
  limits.bca_at_last_resample = adjusted_level * n_resamples > n_resamples - 1;
}

template <class Resamples>
BootstrapLimits percentile_limits_of(Resamples& resamples, const Studentizer& studentizer, double z,
                                     const BootstrapSettings& settings) {
  BootstrapLimits limits;
  add_percentile_limits(resamples, studentizer.tie(), acceleration_of(studentizer.sample().moments), z, settings,
                        limits);
  limits.percentile += studentizer.centre();
  limits.bca += studentizer.centre();
  return limits;
}

template <class Resamples>
BootstrapLimits five_limits(Resamples& resamples, const Studentizer& studentizer, size_t n_degenerate, double z,
                            const BootstrapSettings& settings) {
  const Moments& moments = studentizer.sample().moments;
  const size_t low_rank = rank_at(1 - settings.level, settings.n_resamples);
  BootstrapLimits limits = percentile_limits_of(resamples, studentizer, z, settings);
  limits.n_degenerate = n_degenerate;
  limits.standard = moments.mean + z * std::sqrt(resamples.variance_of_means());
  limits.t = moments.mean - resamples.w_at(low_rank) * moments.sd;
  if (moments.n > 2)
    limits.hall = moments.mean - invert_hall(resamples.q_at(low_rank), moments.skewness, moments.n) * moments.sd;
  return limits;
}

}  // namespace

template <class Evaluate>
size_t Bootstrap::for_each_tile(size_t n, const BootstrapSettings& settings, const Evaluate& evaluate) {
  for (Draws* draws : {&means_, &w_, &q_}) draws->resize(settings.n_resamples);
  const size_t n_tiles = (settings.n_resamples + kTile - 1) / kTile;
  const size_t tiles_per_task = std::max<size_t>(1, 4096 / n);
  const unsigned threads = threads_for(settings.workers, kNanosecondsPerDraw * n * settings.n_resamples);
  std::atomic<size_t> total{0};
  const auto work = [&](Tasks& tasks) {
    ResampleCounts own_counts;
    ResampleCounts& counts = threads == 1 ? counts_ : own_counts;
    const bool keeps = threads == 1 && settings.keeps_resamples && !settings.own_key;
    counts.prepare(n, settings.own_key.value_or(settings.seed), keeps ? n_tiles : 1);
    size_t sum = 0;
    while (const auto task = tasks.next())
      for (size_t tile = *task * tiles_per_task; tile < std::min(n_tiles, (*task + 1) * tiles_per_task); ++tile)
        sum += evaluate(tile, counts);
    total += sum;
  };
  run_workers(threads, (n_tiles + tiles_per_task - 1) / tiles_per_task, std::cref(work));
  return total;
}

double Bootstrap::z_at(double level) {
  if (level != level_) z_ = normal_quantile(level_ = level);
  return z_;
}

BootstrapLimits Bootstrap::limits(const Sample& sample, const BootstrapSettings& settings) {
  studentizer_.prepare(sample);
  if (Sieve::serves(sample.size(), settings.n_resamples)) {
    const size_t n_constant = sieve_.look_at(studentizer_.for_sieve(Look::kStudentized), settings.seed,
                                             settings.own_key, settings.n_resamples);
    return five_limits(sieve_, studentizer_, n_constant, z_at(settings.level), settings);
  }
  const size_t n_constant = for_each_tile(sample.size(), settings, [&](size_t tile, ResampleCounts& counts) {
    const size_t start = tile * kTile, lanes = std::min(kTile, settings.n_resamples - start);
    return studentizer_.tile(settings.own_key.value_or(settings.seed), tile, counts, lanes,
                             {&means_[start], &w_[start], &q_[start]});
  });
  EveryResample resamples{means_, w_, q_, scratch_, studentizer_.mean()};
  return five_limits(resamples, studentizer_, n_constant, z_at(settings.level), settings);
}

BootstrapLimits Bootstrap::percentile_limits(const Sample& sample, const BootstrapSettings& settings) {
  if (!Sieve::serves(sample.size(), settings.n_resamples)) return limits(sample, settings);
  studentizer_.prepare(sample);
  sieve_.look_at(studentizer_.for_sieve(Look::kMeans), settings.seed, settings.own_key, settings.n_resamples);
  return percentile_limits_of(sieve_, studentizer_, z_at(settings.level), settings);
}

BootstrapLimits Bootstrap::limits(const CensoredSample& sample, const KaplanMeier& estimate,
                                  const BootstrapSettings& settings) {
  const size_t n = sample.size();
  const KaplanMeierStatistics exact(sample, estimate);
  const double acceleration = -acceleration_of(moments_of(kaplan_meier_jackknife(sample.scaled, sample.nondetect)));
  const auto limits_of = [&](auto& resamples, size_t n_degenerate) {
    BootstrapLimits limits;
    limits.n_degenerate = n_degenerate;
    add_percentile_limits(resamples, KaplanMeierStatistics::kTie, acceleration, z_at(settings.level), settings, limits);
    limits.t =
        estimate.mean - resamples.w_at(rank_at(1 - settings.level, settings.n_resamples)) * estimate.standard_error;
    return limits;
  };
  if (Sieve::serves(n, settings.n_resamples) && exact.suits_sieve())
    return limits_of(sieve_, sieve_.look_at(exact.for_sieve(), settings.seed, settings.own_key, settings.n_resamples));
  const size_t n_degenerate = for_each_tile(n, settings, [&](size_t tile, ResampleCounts& counts) {
    const size_t start = tile * kTile, lanes = std::min(kTile, settings.n_resamples - start);
    return exact.evaluate(counts.tile(tile), lanes, {&means_[start], &w_[start], nullptr});
  });
  EveryResample resamples{means_, w_, q_, scratch_, estimate.mean};
  return limits_of(resamples, n_degenerate);
}

}  // namespace uclstats
