// The quick ways to a quantile against the plain ones. They must agree to the bit.
#include <algorithm>

#include "check.hpp"
#include "kernel_sets.hpp"
#include "uclstats/base/random.hpp"
#include "uclstats/limits/fiducial_series.hpp"
#include "uclstats/resampling/kaplan_meier_statistics.hpp"
#include "uclstats/resampling/studentizer.hpp"

using namespace uclstats;

namespace {

constexpr int kKinds = 8;

// Skewed either way, tied, with an outlier, nearly constant, and over many orders of magnitude.
std::vector<double> awkward_values(size_t n, int kind) {
  Random random(n * kKinds + kind);
  std::vector<double> x(n);
  for (size_t i = 0; i < n; ++i) {
    const double z = random.normal();
    const double choices[kKinds] = {std::exp(z),   100 - std::exp(z), std::ceil(std::exp(z)), i ? 2 + z / 9 : 1e4,
                                    1e3 + z / 1e3, std::exp(8 * z),   i < 2 ? 9. + i : 1,     6 + z};
    x[i] = choices[kind];
  }
  return x;
}

Sample sample_of(std::vector<double> values) {
  Sample sample;
  sample.values = std::move(values);
  sample.arrange();
  sample.take_moments();
  sample.take_logs();
  return sample;
}

// Each value faces one of the limits, which are the values at those shares of the way through the sample.
Sample censor(const std::vector<double>& x, const std::vector<double>& shares, std::vector<double>& limits) {
  const std::vector<double> sorted = sample_of(x).values;
  std::vector<double> detects;
  limits.clear();
  for (size_t i = 0; i < x.size(); ++i) {
    const double limit = sorted[static_cast<size_t>(shares[i % shares.size()] * x.size())];
    x[i] < limit ? limits.push_back(limit) : detects.push_back(x[i]);
  }
  sort_values(limits);
  return sample_of(detects);
}

struct EveryStatistic {
  std::vector<double> mean, w, q;
  size_t n_degenerate = 0;

  EveryStatistic(const ExactStatistics& exact, size_t n, size_t n_resamples)
      : mean(n_resamples + kTile), w(mean), q(mean) {
    ResampleCounts counts;
    counts.prepare(n, 0, 1);
    for (size_t i = 0; i < n_resamples; i += kTile)
      n_degenerate +=
          exact.evaluate(counts.tile(i / kTile), std::min(kTile, n_resamples - i), {&mean[i], &w[i], &q[i]});
    for (std::vector<double>* values : {&mean, &w, &q}) {
      values->resize(n_resamples);
      std::sort(values->begin(), values->end());
    }
  }
};

}  // namespace

TEST(the_sieve_finds_every_order_statistic) {
  constexpr size_t kResamples = 1001;
  Sieve sieve;
  for (const size_t n : {10, 31, 64}) {
    for (int kind = 0; kind < kKinds; ++kind) {
      const Sample sample = sample_of(awkward_values(n, kind));
      Studentizer studentizer;
      studentizer.prepare(sample);
      const EveryStatistic all(studentizer, n, kResamples);
      CHECK(sieve.look_at(studentizer.for_sieve(Look::kStudentized), 0, {}, kResamples) == all.n_degenerate);
      for (size_t i = 0; i < kResamples; ++i)
        CHECK(sieve.mean_at(i + 1) == all.mean[i] && sieve.w_at(i + 1) == all.w[i] && sieve.q_at(i + 1) == all.q[i]);

      const double mean = studentizer.mean(), tie = studentizer.tie();
      const RankCounts ranks = sieve.rank_of_sample(tie);
      const RankCounts expected = kernels().count_ranks(all.mean.data(), kResamples, mean - tie, mean + tie);
      CHECK(ranks.below == expected.below && ranks.not_above == expected.not_above);
      CHECK(is_close(std::sqrt(sieve.variance_of_means()), moments_of(all.mean).sd, 1e-12));
    }
  }
}

TEST(a_shuffled_sample_gets_the_statistics_of_its_own_resamples) {
  constexpr size_t kResamples = 600;
  Sieve sieve;
  for (int kind = 0; kind < kKinds; ++kind) {
    const Sample sample = sample_of(awkward_values(31, kind));
    Studentizer studentizer;
    studentizer.prepare(sample);
    sieve.look_at(studentizer.for_sieve(Look::kStudentized), 0, kind, kResamples);
    std::vector<double> means, w;
    for (size_t rank = 1; rank <= kResamples; ++rank)
      means.push_back(sieve.mean_at(rank)), w.push_back(sieve.w_at(rank));
    // The rough look, the exact values and the covariances each apply the shuffle in a way of their own.
    CHECK(std::is_sorted(means.begin(), means.end()) && std::is_sorted(w.begin(), w.end()));
    CHECK(is_close(std::sqrt(sieve.variance_of_means()), moments_of(means).sd, 1e-12));
  }
}

TEST(the_sieve_finds_every_order_statistic_of_kaplan_meier) {
  constexpr size_t kResamples = 600;
  Sieve sieve;
  std::vector<double> limits;
  for (const size_t n : {10, 31, 64}) {
    for (const int kind : {0, 1, 2, 3, 5, 7}) {
      CensoredSample sample;
      const Sample detects = censor(awkward_values(n, kind), {kind % 2 ? 0.3 : 0.75}, limits);
      sample.merge(detects.values, limits);
      const KaplanMeier estimate = kaplan_meier(sample.scaled, sample.nondetect);
      const KaplanMeierStatistics statistics(sample, estimate);
      CHECK(statistics.suits_sieve());
      const EveryStatistic all(statistics, n, kResamples);
      CHECK(sieve.look_at(statistics.for_sieve(), 0, {}, kResamples) == all.n_degenerate);
      for (size_t i = 0; i < kResamples; ++i)
        CHECK(sieve.mean_at(i + 1) == all.mean[i] && sieve.w_at(i + 1) == all.w[i]);
    }
  }
}

TEST(bounds_on_fiducial_roots_hold_and_most_are_narrow) {
  const std::vector<std::vector<TileLimit>> designs = {{{-0.5, {30}}},
                                                       {{0.4, {7}}},
                                                       {{-3.2, {21}}},
                                                       {{-1, {5}}, {0.2, {9}}, {1e100, {2}}, {-10, {3}}},
                                                       {{1.7, {254}}, {1.7, {101}}},
                                                       {{-2, {254}}, {0.1, {254}}, {4.4, {1}}}};
  constexpr size_t kSamples = kBoundedTiles * kTile;
  for_each_set([&](const Kernels& set) {
    for (const std::vector<TileLimit>& runs : designs) {
      size_t n_pairs = 0, n_narrow = 0, n_fitted = 0;
      for (const TileLimit& run : runs) n_pairs += (run.nondetects[0] + 1) / 2;
      TileGenerator exact, rough;
      set.seed_tile(n_pairs, exact);
      rough = exact;
      for (const double mean_over_sd : {-2.0, 0.0, 0.7, 3.0, 3.0, 3.0, 20.0, 900.0}) {
        std::vector<std::int16_t> pairs(2 * n_pairs * kSamples);
        set.draw_rounded_normals(rough, n_pairs * kBoundedTiles, pairs.data());
        Key low[kSamples], high[kSamples];
        const auto offset = static_cast<float>(1 - std::max(mean_over_sd, 0.0));
        RootBounds bounds{static_cast<float>(mean_over_sd), offset, low, high, {}, {}};
        set.bound_roots(pairs.data(), runs.data(), runs.size(), bounds);
        for (size_t tile = 0; tile < kBoundedTiles; ++tile) {
          TileDetects detects{};
          std::vector<TileLimit> drawn = runs;
          for (size_t i = 0; i < runs.size(); ++i) set.draw_censored(exact, runs[i].nondetects[0], drawn[i], detects);
          double mu[kTile], sigma[kTile];
          set.fit_censored(detects, drawn.data(), drawn.size(), 1e-4, mu, sigma);
          for (size_t lane = 0, i = tile * kTile; lane < kTile; ++lane, ++i) {
            const bool has_fit = detects.count[lane] >= 2;
            CHECK((bounds.has_fit[tile] >> lane & 1) == has_fit || bounds.may_have_fit[tile] >> lane & 1);
            if (!has_fit) continue;
            const double half = (mean_over_sd - mu[lane] / sigma[lane]) / 2;
            const Key key = key_of(static_cast<float>(half + std::hypot(half, 1 / sigma[lane]) + offset));
            CHECK(low[i] <= key && key <= high[i]);
            n_narrow += high[i] - low[i] < 200;
            ++n_fitted;
          }
        }
      }
      CHECK(n_narrow > n_fitted / 2);
    }
  });
}

TEST(fiducial_limits_in_a_series_are_those_of_single_data_sets) {
  constexpr size_t kDraws = 1100;
  std::vector<double> limits;
  for (const double level : {0.95, 0.2}) {
    FiducialSeries series;
    const auto check_same = [&](const Sample& detects, std::uint64_t seed) {
      if (!detects.varies()) return;
      const auto alone = FiducialSeries().mean_limit(detects, limits, {kDraws, level, seed, 1, false});
      CHECK(alone && alone == series.mean_limit(detects, limits, {kDraws, level, seed, 1, true}));
    };
    for (const size_t n : {5, 12, 31, 300})
      for (const int kind : {0, 2, 5})
        for (const std::vector<double>& shares : {std::vector<double>{0.3}, {0.7}, {0.1, 0.4, 0.9}})
          check_same(censor(awkward_values(n, kind), shares, limits), n == 12);

    limits.clear();
    Random random(1);
    for (size_t i = 0; i < 200; ++i) {
      std::vector<double> x(i < 100 ? 3 : 20);
      for (double& value : x) value = random.gamma(i % 4 ? 1 : 1e4);
      check_same(sample_of(x), 0);
    }
  }
}
