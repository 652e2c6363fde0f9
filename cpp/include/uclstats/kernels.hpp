// The hot loops. Each is compiled once per instruction set from src/kernels/kernels.inc, and one set is chosen at load.
#pragma once

#include <cstdint>

#include "uclstats/constants.hpp"

namespace uclstats {

// Resamples are drawn and evaluated side by side, this many in a tile. It is the same on every instruction set.
constexpr size_t kTile = 32;
constexpr size_t kSmallSort = 64;
// The arrays of `select` need this many spare elements at their end.
constexpr size_t kPadding = 8;
constexpr size_t kLandNodes = 24;

// One xoshiro128++ generator (Blackman and Vigna) for each resample of a tile.
struct TileGenerator {
  alignas(64) std::uint32_t state[4][kTile];
};

// The first three power sums about some centre.
struct PowerSums {
  double first, second, third;
};

struct TileSums {
  alignas(64) double first[kTile];
  alignas(64) double second[kTile];
  alignas(64) double third[kTile];
};

// Where a tile's statistics go: each resample's mean, W = (mean - sample mean) / sd, and Hall's Q.
struct TileStatistics {
  double* mean;
  double* w;
  double* q;
};

struct RankCounts {
  size_t below, not_above;
};

struct LandPiece {
  double power, rate;  // the density of h is (sin h cos h)^power exp(-rate sin^2 h)
  double from, to, log_scale;
  const double* nodes;  // a quadrature rule on (0, 1)
  const double* weights;
};

struct LandIntegrals {
  double mass, moment;  // of 1 and of sin^2 h
};

struct Kernels {
  // True if every x is positive and finite; other elements of `out` are unspecified.
  using Elementwise = bool (*)(const double* x, size_t count, double* out);

  const char* name;
  Elementwise digamma;
  Elementwise trigamma;

  // For n <= kSmallSort. `sorted` may be `x`.
  void (*sort_small)(const double* x, size_t n, double* sorted);
  // The value of 0-based `rank` among x in random order, none of them NaN. Only x's padding is overwritten.
  // `scratch` holds 2 (n + kPadding) values.
  double (*select)(double* x, size_t n, size_t rank, double* scratch);
  RankCounts (*count_ranks)(const double* x, size_t n, double low, double high);
  PowerSums (*power_sums)(const double* x, size_t n, double centre);
  // Stores log(x / centre) and returns the sum of x / centre - 1 - log(x / centre). Ratios must be normal numbers.
  double (*log_ratios)(const double* x, size_t n, double centre, double* logs);

  void (*seed_tile)(std::uint64_t key, TileGenerator& generator);
  // Stores `steps` rows of kTile indices below n.
  void (*draw_indices)(TileGenerator& generator, std::uint32_t n, size_t steps, std::uint32_t* indices);
  // Adds the powers of x at those indices to `sums`.
  void (*gather_sums)(const double* x, const std::uint32_t* indices, size_t steps, TileSums& sums);
  // Sets `sums` from n rows of kTile counts; `powers` holds the n values, then their squares, then their cubes.
  void (*counted_sums)(const double* powers, size_t n, const std::uint8_t* counts, TileSums& sums);
  // Returns a bit for each resample whose sums have cancelled too far for its W and Q to be trusted.
  std::uint32_t (*studentize)(const TileSums& sums, size_t n, double sample_mean, TileStatistics out);
  // Each resample's Kaplan-Meier mean and its squared standard error, which is 0 below two detects.
  void (*kaplan_meier_tile)(const double* x, const std::uint8_t* nondetect, size_t n, const std::uint8_t* counts,
                            double* mean, double* variance);

  // The cube roots of fiducial gamma means, in units of the sd of the data's cube roots.
  void (*fiducial_roots)(const double* shift, const double* stretch, size_t n, double mean_over_sd, double* roots);
  LandIntegrals (*land_integrals)(const LandPiece& piece);
};

// The set in use: the widest that the processor runs, or the one that UCLSTATS_SIMD names.
const Kernels& kernels();

// The sets that this processor runs, from the baseline up; null past the last.
const Kernels* supported_kernels(size_t index);

}  // namespace uclstats
