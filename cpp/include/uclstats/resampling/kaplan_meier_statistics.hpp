// The Kaplan-Meier mean of resamples, with its t in the place of W.
#pragma once

#include "uclstats/models/kaplan_meier.hpp"
#include "uclstats/resampling/studentizer.hpp"

namespace uclstats {

class KaplanMeierStatistics final : public ExactStatistics {
 public:
  static constexpr double kTie = kTieTolerance * 2;  // detects are scaled to below 2

  // The sample must outlive it.
  KaplanMeierStatistics(const CensoredSample& sample, const KaplanMeier& estimate)
      : sample_(sample), estimate_(estimate) {}

  size_t evaluate(const std::uint8_t* counts, size_t lanes, TileStatistics out) const override;

  bool suits_sieve() const;
  SievedSample for_sieve() const;

 private:
  const CensoredSample& sample_;
  const KaplanMeier estimate_;
};

}  // namespace uclstats
