// All the resamples of one size and seed, whatever the values are.
#pragma once

#include <vector>

#include "uclstats/resampling/resamples.hpp"

namespace uclstats {

class KeptResamples {
 public:
  // For n <= kLargestSievedSample, and few enough resamples that ResampleCounts keeps every tile.
  void prepare(size_t n, std::uint64_t seed, size_t n_resamples);

  const std::vector<const std::uint8_t*>& tiles() const { return tiles_; }
  // One resample's count of each value, kTile bytes apart.
  const std::uint8_t* counts(size_t resample) const { return tiles_[resample / kTile] + resample % kTile; }

  // The variance over the resamples of their means of x, as a quadratic form in x.
  double variance_of_means(const double* x);

 private:
  void find_covariances();

  size_t n_ = 0, n_resamples_ = 0;
  std::uint64_t seed_ = 0;
  ResampleCounts counts_;
  std::vector<const std::uint8_t*> tiles_;
  std::vector<double> covariances_;  // n x n, of the counts over n; empty until asked for
};

}  // namespace uclstats
