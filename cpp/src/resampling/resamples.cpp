#include "uclstats/resampling/resamples.hpp"

namespace uclstats {
namespace {

constexpr size_t kMostBytesKept = 24 << 20;
constexpr size_t kNoTile = static_cast<size_t>(-1);

}  // namespace

void ResampleCounts::prepare(size_t n, std::uint64_t seed, size_t n_tiles) {
  const size_t n_slots = n_tiles <= kMostBytesKept / kTile / (n + 1) ? n_tiles : 1;
  if (n == n_ && seed == seed_ && n_slots == tile_in_slot_.size()) return;
  n_ = n;
  seed_ = seed;
  tile_in_slot_.assign(n_slots, kNoTile);
}

const std::uint8_t* ResampleCounts::tile(size_t index) {
  const size_t slot = tile_in_slot_.size() == 1 ? 0 : index,
               tile_bytes = (n_ + 1) * kTile;  // a spare row counts "none"
  if (tile_in_slot_[slot] == index) return &counts_[slot * tile_bytes];
  counts_.resize(tile_in_slot_.size() * tile_bytes);
  std::uint8_t* counts = &counts_[slot * tile_bytes];
  std::fill_n(counts, tile_bytes, std::uint8_t{0});
  draw_tile(n_, seed_, index, [&](size_t first, const std::uint32_t* indices, size_t steps) {
    kernels().count_indices(indices, steps, n_, counts + first * kTile);
  });
  tile_in_slot_[slot] = index;
  return counts;
}

}  // namespace uclstats
