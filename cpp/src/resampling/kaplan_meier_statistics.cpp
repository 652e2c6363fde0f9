#include "uclstats/resampling/kaplan_meier_statistics.hpp"

#include <cmath>

namespace uclstats {

size_t KaplanMeierStatistics::evaluate(const std::uint8_t* counts, size_t lanes, TileStatistics out) const {
  const double mean = estimate_.mean;
  double variance[kTile];
  kernels().kaplan_meier_tile(sample_.scaled.data(), sample_.nondetect.data(), sample_.size(), counts, lanes, out.mean,
                              variance);
  for (size_t lane = 0; lane < lanes; ++lane) out.w[lane] = (out.mean[lane] - mean) / std::sqrt(variance[lane]);
  size_t n_degenerate = 0;
  for (size_t lane = 0; lane < lanes; ++lane) {
    if (variance[lane] > 0) continue;
    out.w[lane] = infinite_unless_tied(out.mean[lane] - mean, kTie);
    ++n_degenerate;
  }
  return n_degenerate;
}

// With one limit, below every detect, the Kaplan-Meier mean of any resample is the mean of its detects and limits.
bool KaplanMeierStatistics::suits_sieve() const {
  constexpr double kLeastSd = 1e-4;  // below it the rounding of the exact statistics could move a key
  for (size_t i = 1; i < sample_.size(); ++i)
    if (sample_.nondetect[i] && sample_.scaled[i] != sample_.scaled[0]) return false;
  return estimate_.sd > kLeastSd;
}

SievedSample KaplanMeierStatistics::for_sieve() const {
  const size_t n = sample_.size();
  const double* values = sample_.scaled.data();
  return {Look::kKaplanMeier,       n,   values, values[(n - 1) / 2], estimate_.mean, estimate_.sd,
          sample_.nondetect.data(), this};
}

}  // namespace uclstats
