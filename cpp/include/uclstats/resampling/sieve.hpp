// The bootstrap of a small sample, without the exact statistics of every resample. A first look in single precision
// gives each resample keys whose error is bounded. Only those near a wanted rank are then evaluated exactly, so an
// order statistic has the bits that evaluating all of them would give.
#pragma once

#include <optional>
#include <vector>

#include "uclstats/resampling/kept_resamples.hpp"
#include "uclstats/resampling/keyed_draws.hpp"

namespace uclstats {

class ExactStatistics {
 public:
  // Of the first `lanes` resamples in a tile of counts; `out` has room for a whole tile. Returns how many of them have
  // no standard error.
  virtual size_t evaluate(const std::uint8_t* counts, size_t lanes, TileStatistics out) const = 0;

 protected:
  ~ExactStatistics() = default;
};

// A sample whose statistic, on each resample, is the mean of `values`.
struct SievedSample {
  Look look;
  size_t n;
  const double* values;
  double median, mean, sd;
  const std::uint8_t* nondetect;  // for Look::kKaplanMeier
  const ExactStatistics* exact;
};

class Sieve {
 public:
  // This depends on nothing else, so that a data set takes the same path alone as in a batch.
  static bool serves(size_t n, size_t n_resamples);

  // Returns the number of resamples that have no standard error, or 0 for Look::kMeans. What `sample` points to
  // must stay as it is for the calls below. With a `shuffle_key`, the values take their counts in a shuffled order.
  size_t look_at(const SievedSample& sample, std::uint64_t seed, std::optional<std::uint64_t> shuffle_key,
                 size_t n_resamples);

  // The rank-th smallest, from 1.
  double mean_at(size_t rank) { return order_statistic(kMean, rank - 1); }
  double w_at(size_t rank) { return -order_statistic(kMinusW, keys_[kMinusW].size() - rank); }
  double q_at(size_t rank) { return -order_statistic(kMinusQ, keys_[kMinusQ].size() - rank); }

  // The resamples' means that lie below the sample's by more than `tie`, and those that lie no more than that above it.
  RankCounts rank_of_sample(double tie);
  // For values whose median is 0.
  double variance_of_means();

 private:
  enum Statistic { kMean, kMinusW, kMinusQ, kStatistics };

  // Fills exact_ for the shortlist, and returns the number of resamples in it that have no standard error.
  size_t evaluate_shortlist();
  Key exact_key(Statistic statistic, double value) const;
  double order_statistic(Statistic statistic, size_t rank);

  SievedSample sample_{};
  KeptResamples resamples_;
  std::uint8_t row_of_[kLargestSievedSample];  // each value's row of counts
  std::vector<std::uint32_t> doubtful_;
  KeyedDraws keys_[kStatistics];
  Shortlist shortlist_;
  std::vector<double> exact_[kStatistics];
  std::vector<std::uint8_t> listed_counts_;
};

}  // namespace uclstats
