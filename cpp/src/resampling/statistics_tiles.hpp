// One data set's statistic: on the set itself, on a tile of its resamples, and with each value left out.
#pragma once

#include <memory>
#include <vector>

#include "uclstats/resampling/resamples.hpp"
#include "uclstats/resampling/statistics.hpp"

namespace uclstats {

// Its buffers, O(n), are reused from one data set to the next.
class TileStatistic {
 public:
  virtual ~TileStatistic() = default;

  // Takes the next data set, which is finite, and sets the fields below.
  virtual void load(const std::vector<double>& values) = 0;
  // Stores kTile draws. Threads may call it at once, each with counts of its own.
  virtual void draw(size_t tile, ResampleCounts& counts, double* draws) const = 0;
  // BCa's acceleration, from the jackknife in O(n). NaN if no value's absence can matter.
  virtual double acceleration() = 0;

  DrawScale scale;
  double estimate = kNaN;  // the data set's own draw
  double tie = 0;          // draws this near the estimate differ from it by rounding alone
  bool has_flat_jackknife = false;
};

std::unique_ptr<TileStatistic> make_tile_statistic(const ResampledRows& rows);

}  // namespace uclstats
