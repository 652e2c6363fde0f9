#include "uclstats/limits/fiducial_series.hpp"

#include <cmath>
#include <utility>

namespace uclstats {

std::optional<double> FiducialSeries::mean_limit(const Sample& detects, const std::vector<double>& sorted_limits,
                                                 const Settings& settings) {
  const size_t rank = rank_of(settings.level, settings.n_draws);
  if (rank != rank_ || settings.n_draws != n_draws_) bands_.clear();
  n_draws_ = settings.n_draws;
  rank_ = rank;
  const std::uint64_t seed = settings.seed;
  // A seed that comes a second time is likely to come again.
  const bool shares = std::exchange(last_seed_, seed) == seed || settings.shares;
  if (!fiducial_.estimate(detects, sorted_limits)) return std::nullopt;
  if (shares && !sorted_limits.empty()) {
    if (const auto root = sieve_.root_at(fiducial_.runs(), fiducial_.mean_over_sd(), n_draws_, seed, rank_ - 1))
      return fiducial_.mean_from_root(*root);
  }
  if (!fiducial_.draw(n_draws_, seed, settings.workers)) return std::nullopt;
  return fiducial_.mean_from_root(sorted_limits.empty() ? root_of_full_data(detects.size(), seed)
                                                        : root_of_all_draws());
}

double FiducialSeries::root_of_all_draws() {
  fiducial_.mean_roots(roots_);
  return roots_.order_statistic(rank_, scratch_);
}

double FiducialSeries::root_of_full_data(size_t n, std::uint64_t seed) {
  constexpr double kBands = 96, kLargestMeanOverSd = 1e4;
  constexpr size_t kUsesBeforeFilling = 2;  // filling costs about as much as that many data sets
  const double mean_over_sd = fiducial_.mean_over_sd();
  if (!(0 < mean_over_sd && mean_over_sd < kLargestMeanOverSd)) return root_of_all_draws();
  if (n != banded_size_ || seed != banded_seed_) bands_.clear();
  banded_size_ = n;
  banded_seed_ = seed;

  const int index = static_cast<int>(kBands / (1 + mean_over_sd));
  Band& band = bands_[index];
  if (++band.n_uses <= kUsesBeforeFilling) return root_of_all_draws();
  if (band.shift.empty()) fill(band, kBands / (index + 1) - 1, index ? kBands / index - 1 : kLargestMeanOverSd);
  roots_.resize(band.shift.size());
  kernels().fiducial_roots(band.shift.data(), band.stretch.data(), roots_.size(), mean_over_sd, roots_.data());
  return roots_.order_statistic(rank_ - band.n_lower, scratch_);
}

// A root less mean / sd falls as mean / sd rises. So within the band each draw's lies between its values at the two
// ends, and so does that of the wanted rank.
void FiducialSeries::fill(Band& band, double least_mean_over_sd, double most_mean_over_sd) {
  const Draws &shift = fiducial_.shifts(), &stretch = fiducial_.stretches();
  Draws &at_least = roots_, &at_most = other_roots_;
  at_least.resize(n_draws_);
  at_most.resize(n_draws_);
  kernels().fiducial_roots(shift.data(), stretch.data(), n_draws_, least_mean_over_sd, at_least.data());
  kernels().fiducial_roots(shift.data(), stretch.data(), n_draws_, most_mean_over_sd, at_most.data());
  const double highest = at_least.order_statistic(rank_, scratch_) - least_mean_over_sd;
  const double lowest = at_most.order_statistic(rank_, scratch_) - most_mean_over_sd;
  for (size_t i = 0; i < n_draws_; ++i) {
    const double rounding = 1e-8 * (1 + std::abs(shift[i]) + stretch[i]);
    if (at_least[i] - least_mean_over_sd + rounding < lowest) {
      ++band.n_lower;
    } else if (at_most[i] - most_mean_over_sd - rounding <= highest) {
      band.shift.push_back(shift[i]);
      band.stretch.push_back(stretch[i]);
    }
  }
}

}  // namespace uclstats
