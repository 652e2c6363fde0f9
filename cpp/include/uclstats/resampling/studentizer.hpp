// The mean, W and Q of the resamples of a sample that varies, in double precision.
#pragma once

#include <vector>

#include "uclstats/base/sample.hpp"
#include "uclstats/resampling/resamples.hpp"
#include "uclstats/resampling/sieve.hpp"

namespace uclstats {

// Means closer than this share of the data's magnitude differ by rounding alone.
constexpr double kTieTolerance = 32 * kEpsilon;

// A difference of means over a standard error of 0.
double infinite_unless_tied(double difference, double tie);

// Means are measured from the median: a resample that misses an outlier then keeps its own variance.
class Studentizer final : public ExactStatistics {
 public:
  // The sample must outlive the calls below.
  void prepare(const Sample& sample);

  const Sample& sample() const { return *sample_; }
  double centre() const { return centre_; }
  double mean() const { return sample_->moments.mean - centre_; }
  double tie() const { return tie_; }
  SievedSample for_sieve(Look look) const {
    return {look, sample_->size(), powers_.data(), 0, mean(), sample_->moments.sd, nullptr, this};
  }

  // Returns how many of the first `lanes` resamples of the tile are constant. `out` has room for a whole tile.
  size_t tile(std::uint64_t seed, size_t index, ResampleCounts& counts, size_t lanes, TileStatistics out) const;
  // For n <= 1,024. It gives a resample the same bits as `tile` does.
  size_t evaluate(const std::uint8_t* counts, size_t lanes, TileStatistics out) const override;

 private:
  size_t mend(std::uint32_t doubtful, const std::uint8_t* counts, size_t lanes, TileStatistics out) const;

  const Sample* sample_ = nullptr;
  double centre_ = 0, tie_ = 0;
  std::vector<double> powers_;
};

}  // namespace uclstats
