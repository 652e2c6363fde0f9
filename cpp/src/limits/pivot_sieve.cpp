#include "uclstats/limits/pivot_sieve.hpp"

#include <algorithm>
#include <cmath>

#include "limits/pivots.hpp"
#include "uclstats/base/random.hpp"

namespace uclstats {
namespace {

// These keep the memory below about 30 MB for 10,000 draws.
constexpr size_t kMostPairsInStream = 8192, kMostTilesInStream = 48;
constexpr size_t kRow = 2 * kTile, kRowsBetweenMarks = 16;
constexpr double kLargestMeanOverSd = 1e3;  // beyond it floats cannot tell the roots apart

}  // namespace

void PivotSieve::prepare(std::uint64_t seed, size_t n_streams) {
  if (seed == seed_ && n_streams == streams_.size()) return;
  seed_ = seed;
  streams_.resize(n_streams);
  for (size_t i = 0; i < n_streams; ++i) {
    streams_[i].pairs.clear();
    streams_[i].starts.clear();
    streams_[i].marks.resize(1);
    kernels().seed_tile(Random(stream_key(seed, Purpose::kPivots, i)).next(), streams_[i].marks[0]);
  }
}

const std::int16_t* PivotSieve::pairs_from(size_t stream, size_t tile) {
  constexpr size_t kPiece = kRowsBetweenMarks * kRow;
  AlignedVector<std::int16_t>& pairs = streams_[stream].pairs;
  std::vector<TileGenerator>& marks = streams_[stream].marks;
  const size_t tile_size = n_pairs_ * kRow, needed = (tile + kBoundedTiles) * tile_size;
  if (pairs.size() < needed) pairs.reserve(std::max(needed, kDrawsPerStream / kTile * tile_size) + kPiece);
  while (pairs.size() < needed) {
    TileGenerator generator = marks.back();
    pairs.resize(pairs.size() + kPiece);
    kernels().draw_rounded_normals(generator, kRowsBetweenMarks, &pairs[pairs.size() - kPiece]);
    marks.push_back(generator);
  }
  return &pairs[tile * tile_size];
}

const TileGenerator& PivotSieve::start_of(size_t stream, size_t tile) {
  std::vector<TileStart>& starts = streams_[stream].starts;
  const size_t slot = 2 * tile + n_pairs_ % 2;  // the designs of one size differ by a pair or so
  if (starts.size() <= slot) starts.resize(slot + 1);
  TileStart& start = starts[slot];
  if (start.n_pairs != n_pairs_) {
    const size_t row = tile * n_pairs_;
    start = {streams_[stream].marks[row / kRowsBetweenMarks], n_pairs_};
    std::uint32_t skipped[kRowsBetweenMarks * kRow];
    kernels().draw_indices(start.generator, 1, 2 * (row % kRowsBetweenMarks), skipped);
  }
  return start.generator;
}

// The draws are the first samples that have a fit. The other samples keep their places, with the highest keys.
bool PivotSieve::bound_stream(size_t stream, size_t n_draws, const std::vector<TileLimit>& runs, RootBounds& bounds) {
  checkpoint();
  for (size_t index = 0; n_draws > 0; ++index) {
    const size_t first = tiles_.size() * kTile, within = index % kBoundedTiles;
    if (within == 0) {
      const size_t end = index + kBoundedTiles, n_keys = first + kBoundedTiles * kTile;
      if (end > kMostTilesInStream || end * n_pairs_ > kMostPairsInStream || n_keys > KeyedDraws::kMostDraws)
        return false;
      lows_.resize(n_keys);
      highs_.resize(n_keys);
      bounds.low = lows_.data() + first;
      bounds.high = highs_.data() + first;
      kernels().bound_roots(pairs_from(stream, index), runs.data(), runs.size(), bounds);
    }
    std::uint32_t used = bounds.has_fit[within];
    if (bounds.may_have_fit[within]) {
      TileGenerator generator = start_of(stream, index);
      const TilePivots pivots = simulate_pivots(generator, runs, drawn_);
      for (size_t lane = 0; lane < kTile; ++lane)
        if (pivots.n_detects[lane] >= 2) used |= std::uint32_t{1} << lane;
    }
    if (~used == 0 && n_draws >= kTile) {
      n_draws -= kTile;
    } else {
      for (size_t lane = 0; lane < kTile; ++lane) {
        if (n_draws > 0 && used >> lane & 1) {
          --n_draws;
        } else {
          used &= ~(std::uint32_t{1} << lane);
          lows_.data()[first + lane] = highs_.data()[first + lane] = kHighestKey;
        }
      }
    }
    tiles_.push_back({static_cast<std::uint16_t>(stream), static_cast<std::uint16_t>(index), used});
  }
  return true;
}

// Each lane of a generator runs by itself, so samples from different tiles can make up a new one.
void PivotSieve::simulate_shortlist(const std::vector<TileLimit>& runs, double mean_over_sd) {
  std::vector<std::uint16_t>& places = shortlist_.places;
  const auto is_unused = [&](size_t place) { return !(tiles_[place / kTile].used >> place % kTile & 1); };
  places.erase(std::remove_if(places.begin(), places.end(), is_unused), places.end());
  roots_.resize(places.size());
  for (size_t first = 0; first < places.size(); first += kTile) {
    const size_t lanes = std::min(kTile, places.size() - first);
    TileGenerator generator;
    for (size_t lane = 0; lane < kTile; ++lane) {
      const size_t place = places[first + std::min(lane, lanes - 1)];
      const TileGenerator& source = start_of(tiles_[place / kTile].stream, tiles_[place / kTile].index);
      for (size_t word = 0; word < 4; ++word) generator.state[word][lane] = source.state[word][place % kTile];
    }
    const TilePivots pivots = simulate_pivots(generator, runs, drawn_);
    kernels().fiducial_roots(pivots.shift, pivots.stretch, lanes, mean_over_sd, &roots_[first]);
  }
}

std::optional<double> PivotSieve::root_at(const std::vector<TileLimit>& runs, double mean_over_sd, size_t n_draws,
                                          std::uint64_t seed, size_t rank) {
  size_t n = n_pairs_ = 0;
  for (const TileLimit& run : runs) {
    n += run.nondetects[0];
    n_pairs_ += (run.nondetects[0] + 1) / 2;
  }
  if (runs.size() > kMostBoundedRuns || n_pairs_ * (kDrawsPerStream / kTile) > kMostPairsInStream ||
      !(std::abs(mean_over_sd) < kLargestMeanOverSd))
    return std::nullopt;
  prepare(seed, (n_draws + kDrawsPerStream - 1) / kDrawsPerStream);
  drawn_ = runs;
  tiles_.clear();

  // Keys are finest from 1 to 2.
  constexpr float kTypicalRoot = 1.5f;
  const double half = mean_over_sd / 2, typical = half + std::sqrt(half * half + 1);
  RootBounds bounds{};
  bounds.mean_over_sd = static_cast<float>(mean_over_sd);
  bounds.offset = static_cast<float>(kTypicalRoot - typical);
  for (size_t stream = 0; stream < streams_.size(); ++stream)
    if (!bound_stream(stream, std::min(kDrawsPerStream, n_draws - stream * kDrawsPerStream), runs, bounds))
      return std::nullopt;
  lows_.resize(tiles_.size() * kTile);
  highs_.resize(tiles_.size() * kTile);

  const int median = key_of(kTypicalRoot), sd = key_of(kTypicalRoot + 1 / std::sqrt(static_cast<float>(n))) - median;
  lows_.near_rank_with(highs_, rank, median, sd, shortlist_);
  simulate_shortlist(runs, mean_over_sd);
  if (std::any_of(roots_.begin(), roots_.end(), [](double root) { return std::isnan(root); })) return std::nullopt;
  const auto wanted = roots_.begin() + (rank - shortlist_.n_lower);
  std::nth_element(roots_.begin(), wanted, roots_.end());
  return *wanted;
}

}  // namespace uclstats
