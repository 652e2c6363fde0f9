// One quantile of the censored fiducial draws, without fitting every simulated sample exactly. The normal values depend
// on the seed alone, so data sets share a rounded copy of them. From that each draw gets bounds, and only the draws
// whose bounds reach the wanted rank are simulated again in full. The result has the bits that simulating all would
// give.
#pragma once

#include <optional>
#include <vector>

#include "uclstats/resampling/keyed_draws.hpp"

namespace uclstats {

class PivotSieve {
 public:
  // The root of 0-based `rank` among those of Fiducial::mean_roots. Nothing for a design that is too large or has too
  // many samples without a fit.
  std::optional<double> root_at(const std::vector<TileLimit>& runs, double mean_over_sd, size_t n_draws,
                                std::uint64_t seed, size_t rank);

 private:
  // The generator at the start of a tile, if samples have that many pairs.
  struct TileStart {
    TileGenerator generator;
    size_t n_pairs = 0;
  };
  struct Stream {
    AlignedVector<std::int16_t> pairs;
    std::vector<TileGenerator> marks;  // the generator at regular places, the last of them at the end of `pairs`
    std::vector<TileStart> starts;
  };
  struct Tile {
    std::uint16_t stream, index;
    std::uint32_t used;  // a bit for each sample that is a draw
  };

  void prepare(std::uint64_t seed, size_t n_streams);
  const std::int16_t* pairs_from(size_t stream, size_t tile);
  const TileGenerator& start_of(size_t stream, size_t tile);
  bool bound_stream(size_t stream, size_t n_draws, const std::vector<TileLimit>& runs, RootBounds& bounds);
  void simulate_shortlist(const std::vector<TileLimit>& runs, double mean_over_sd);

  std::uint64_t seed_ = 0;
  size_t n_pairs_ = 0;  // in a sample
  std::vector<Stream> streams_;
  std::vector<Tile> tiles_;
  std::vector<TileLimit> drawn_;
  KeyedDraws lows_, highs_;
  Shortlist shortlist_;
  std::vector<double> roots_;
};

}  // namespace uclstats
