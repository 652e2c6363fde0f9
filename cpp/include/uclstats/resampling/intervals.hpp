// From the draws of a statistic to its interval, by the rules of scipy.stats.bootstrap.
#pragma once

#include "uclstats/resampling/draws.hpp"

namespace uclstats {

enum class IntervalMethod { kPercentile, kBasic, kBca };

// Turns a draw into the statistic. It keeps order, so an interval needs it for four draws only.
struct DrawScale {
  double centre = 0, divisor = 1, unit = 1;

  double operator()(double draw) const { return (centre + draw / divisor) * unit; }
  double width(double between_draws) const { return between_draws / divisor * unit; }
};

// The data set's own draw. BCa alone reads the last two.
struct OwnDraw {
  double estimate;
  double tie;  // draws this near the estimate count as equal to it
  double acceleration;
};

struct DrawnInterval {
  double low, high, standard_error;
};

// Keeps its buffers from one set of draws to the next.
class IntervalFinder {
 public:
  // Each end leaves out `tail`. All is NaN if a draw is not finite. There must be two draws or more.
  DrawnInterval interval(Draws& draws, const DrawScale& scale, const OwnDraw& own, IntervalMethod method, double tail);

 private:
  // The draws of consecutive ranks, counted from 0, in any order.
  struct Stretch {
    double* draws;
    size_t size, first_rank;
  };

  double quantile(Draws& draws, const DrawScale& scale, double probability);
  Stretch stretch_holding(Draws& draws, size_t rank);

  Draws tail_, scratch_;
};

// Selection is quick only in random order, and a caller's earlier draws may be sorted.
void shuffle(Draws& draws, std::uint64_t seed);

// Draws that were kept: `size` of them in each of `count` rows, with each row's estimate and acceleration.
struct KeptDraws {
  const double *values, *estimates, *accelerations;
  size_t count, size;
  bool may_be_sorted;
  unsigned workers = 0;  // 0 for all available
};
void intervals_of(const KeptDraws& kept, IntervalMethod method, double tail, DrawnInterval* out);

}  // namespace uclstats
