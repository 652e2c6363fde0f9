// Fiducial limits for a gamma distribution, through the normal model of its cube roots (Krishnamoorthy and Wang 2016).
#pragma once

#include <cstdint>
#include <vector>

#include "uclstats/base/sample.hpp"
#include "uclstats/resampling/draws.hpp"

namespace uclstats {

struct NormalFit {
  double mu, sigma;
};

struct MonteCarloLimit {
  double value, error;
};

class Fiducial {
 public:
  // Fits detects that vary and have their logs taken, with positive limits. False if the fit or a draw failed.
  // Full data of the same size and seed as the last reuse its draws.
  bool fit(const Sample& detects, const std::vector<double>& sorted_limits, size_t n_draws, std::uint64_t seed,
           unsigned workers) {
    return estimate(detects, sorted_limits) && draw(n_draws, seed, workers);
  }
  // Its two halves.
  bool estimate(const Sample& detects, const std::vector<double>& sorted_limits);
  bool draw(size_t n_draws, std::uint64_t seed, unsigned workers);

  // The cube roots' mean and sd; with nondetects, their maximum-likelihood estimates.
  NormalFit cube_roots() const { return {fit_.mu * root_unit_, fit_.sigma * root_unit_}; }
  double mean_over_sd() const { return fit_.mu / fit_.sigma; }
  // The gamma shape that goes with cube_roots().
  double shape() const;
  // The share of nondetects to be expected in the simulated samples.
  double censored_share() const { return censored_share_; }
  // Simulated samples that had fewer than two detects and were drawn again.
  size_t n_redrawn() const { return n_redrawn_; }
  // The limits that simulated samples face, as limits/pivots.hpp describes them; none for full data.
  const std::vector<TileLimit>& runs() const { return runs_; }
  // A draw is mu + sigma * shift and sigma * stretch.
  const Draws& shifts() const { return shift_; }
  const Draws& stretches() const { return stretch_; }

  // Each of these fills `out` with one value for each draw.
  void mean_roots(Draws& out) const;  // increasing with the mean: see mean_from_root
  void means(Draws& out) const;
  void shapes(Draws& out) const;
  void scales(Draws& out) const;
  void percentiles(double p, Draws& out) const;
  void future_means(double m, Draws& out) const;
  // The largest over the locations of the at_least-th smallest of `of` future values.
  void future_order_statistics(double at_least, double of, size_t locations, Draws& out) const;

  double mean_from_root(double root) const;

 private:
  void design_runs(const std::vector<DetectionLimit>& standard_limits);
  void draw_full();
  bool draw_censored();
  NormalFit drawn(size_t i) const { return {fit_.mu + fit_.sigma * shift_[i], fit_.sigma * stretch_[i]}; }
  double cubed(double root) const;

  template <class Quantity>
  void fill(Draws& out, const Quantity& quantity) const;

  NormalFit fit_{kNaN, kNaN};  // of the cube roots of value / root_unit_^3
  double root_unit_ = 1, censored_share_ = 0;
  std::uint64_t seed_ = 0;
  unsigned workers_ = 1;
  size_t size_ = 0, full_size_drawn_ = 0, n_redrawn_ = 0;
  std::vector<TileLimit> runs_;
  Draws shift_, stretch_;
};

// How many of n simulated values face each limit, given its nondetects and the fitted log cdf at it; the last entry is
// those that face none. All n are shared in proportion to nondetects / cdf. If the detects to be expected from that are
// fewer than `fewest_detects` and than half those observed, each limit gets just nondetects / cdf.
std::vector<size_t> share_among_limits(size_t n, const std::vector<double>& nondetects,
                                       const std::vector<double>& log_cdfs, double fewest_detects);

// ceil(level * n), from 1 to n.
size_t rank_of(double level, size_t n);

// The draw of that rank.
double quantile_of(Draws& draws, double level, Draws& scratch);

// The same with its standard error, from the draws one binomial sd of rank to either side.
MonteCarloLimit quantile_with_error(Draws& draws, double level);

}  // namespace uclstats
