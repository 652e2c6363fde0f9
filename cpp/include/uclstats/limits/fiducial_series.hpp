// The fiducial limit of the mean for one data set after another. Those of one seed share most of the work, and each
// gets the bits that it would get alone.
#pragma once

#include <map>

#include "uclstats/limits/fiducial.hpp"
#include "uclstats/limits/pivot_sieve.hpp"

namespace uclstats {

class FiducialSeries {
 public:
  struct Settings {
    size_t n_draws;
    double level;
    std::uint64_t seed;
    unsigned workers;
    bool shares;  // similar data sets of this seed will follow
  };

  // For data that Fiducial::fit takes. Nothing if the fit or a draw failed.
  std::optional<double> mean_limit(const Sample& detects, const std::vector<double>& sorted_limits,
                                   const Settings& settings);

  // Of the last data set. It may have no draws.
  const Fiducial& estimates() const { return fiducial_; }

 private:
  // The draws of full data that can have the wanted rank, anywhere in a narrow range of mean / sd.
  struct Band {
    size_t n_uses = 0, n_lower = 0;
    std::vector<double> shift, stretch;
  };

  double root_of_all_draws();
  double root_of_full_data(size_t n, std::uint64_t seed);
  void fill(Band& band, double least_mean_over_sd, double most_mean_over_sd);

  size_t n_draws_ = 0, rank_ = 0;
  std::optional<std::uint64_t> last_seed_;
  Fiducial fiducial_;
  PivotSieve sieve_;
  size_t banded_size_ = 0;
  std::uint64_t banded_seed_ = 0;
  std::map<int, Band> bands_;
  Draws roots_, other_roots_, scratch_;
};

}  // namespace uclstats
