// Kendall's S against time. A pair scores +1 or -1 only where the order of both its values and its times is certain.
#pragma once

#include "uclstats/trend/series.hpp"

namespace uclstats {

inline constexpr size_t kMostInExactSeason = 12;

// `variance` is that of S over all permutations, so it allows for ties, shared dates and several limits.
struct KendallScore {
  double s = 0, variance = 0;
};

KendallScore kendall_score(const Season& season);

// The chances that S is at most and at least `s`, over all permutations within seasons of up to kMostInExactSeason.
struct Tails {
  double below, above;
};
Tails exact_tails(const Seasons& seasons, double s);

}  // namespace uclstats
