// Bootstrap limits of the mean, all from one set of resamples.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "uclstats/base/sample.hpp"
#include "uclstats/models/kaplan_meier.hpp"
#include "uclstats/resampling/draws.hpp"
#include "uclstats/resampling/resamples.hpp"
#include "uclstats/resampling/sieve.hpp"
#include "uclstats/resampling/studentizer.hpp"

namespace uclstats {

struct BootstrapSettings {
  double level;
  size_t n_resamples;
  std::uint64_t seed;
  // Makes the resamples this data set's own: it shuffles the values where counts are shared, and is the seed elsewhere.
  std::optional<std::uint64_t> own_key;
  unsigned workers;      // threads within the data set; 0 for all available
  bool keeps_resamples;  // for a next data set of this size and seed
};

// In the sample's scaled unit. A limit whose quantile is infinite is infinite.
struct BootstrapLimits {
  double standard = kNaN, percentile = kNaN, bca = kNaN, t = kNaN, hall = kNaN;
  size_t n_degenerate = 0;  // resamples that have no standard error
  bool bca_at_last_resample = false;
};

// Its buffers, O(n + n_resamples), are reused from one data set to the next.
class Bootstrap {
 public:
  // For a sample that varies.
  BootstrapLimits limits(const Sample& sample, const BootstrapSettings& settings);

  // The percentile and BCa limits alone, which is quicker. The others are unspecified.
  BootstrapLimits percentile_limits(const Sample& sample, const BootstrapSettings& settings);

  // The percentile, BCa and t limits of the Kaplan-Meier mean, for an estimate with a positive standard error.
  BootstrapLimits limits(const CensoredSample& sample, const KaplanMeier& estimate, const BootstrapSettings& settings);

 private:
  // Runs evaluate(tile, counts) for every tile and adds up what it returns.
  template <class Evaluate>
  size_t for_each_tile(size_t n, const BootstrapSettings& settings, const Evaluate& evaluate);

  double z_at(double level);

  double level_ = kNaN, z_ = kNaN;
  ResampleCounts counts_;
  Studentizer studentizer_;
  Sieve sieve_;
  Draws means_, w_, q_, scratch_;
};

}  // namespace uclstats
