// Which values each resample holds. That depends on the sample size, the seed and the resample's number alone, so
// data sets of one size share the work of drawing.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "uclstats/kernels.hpp"
#include "uclstats/parallel.hpp"
#include "uclstats/random.hpp"

namespace uclstats {

// Calls visit(indices, steps) until all n draws of the tile's resamples are seen; a step is a row of kTile indices.
template <class Visit>
void draw_tile(size_t n, std::uint64_t seed, size_t tile, const Visit& visit) {
  constexpr size_t kStepsAtOnce = 64;
  alignas(64) std::uint32_t indices[kStepsAtOnce * kTile];
  TileGenerator generator;
  kernels().seed_tile(stream_key(seed, Purpose::kResamples, tile), generator);
  for (size_t done = 0; done < n; done += kStepsAtOnce) {
    checkpoint_every(256, done / kStepsAtOnce);
    const size_t steps = std::min(kStepsAtOnce, n - done);
    kernels().draw_indices(generator, static_cast<std::uint32_t>(n), steps, indices);
    visit(indices, steps);
  }
}

// How often each resample of a tile holds each value: n rows of kTile counts. One byte is enough, since a count of 256
// has a chance below 1e-500.
class ResampleCounts {
 public:
  // Keeps up to `n_tiles` tiles for the next data set, if they fit in a fixed amount of memory.
  void prepare(size_t n, std::uint64_t seed, size_t n_tiles);

  // Valid until the next call.
  const std::uint8_t* tile(size_t index);

 private:
  size_t n_ = 0;
  std::uint64_t seed_ = 0;
  std::vector<size_t> tile_in_slot_;
  std::vector<std::uint8_t> counts_;
};

}  // namespace uclstats
