// The hot loops. Each is compiled once per instruction set from src/kernels/kernels.inc, and one set is chosen at load.
#pragma once

#include <cstdint>

#include "uclstats/base/constants.hpp"
#include "uclstats/kernels/censored_models.hpp"
#include "uclstats/kernels/numpy.hpp"
#include "uclstats/kernels/sieving.hpp"

namespace uclstats {

// Resamples are drawn and evaluated side by side, this many in a tile. It is the same on every instruction set.
constexpr size_t kTile = 32;
constexpr size_t kSmallSort = 64;
// The arrays of `select` need this many spare elements at their end.
constexpr size_t kPadding = 8;
constexpr size_t kLandNodes = 24;
// Beyond this shape the kernels' series for the gamma distribution is too long.
constexpr double kLargestSeriesShape = 100;

// One xoshiro128++ generator (Blackman and Vigna) for each resample of a tile.
struct TileGenerator {
  alignas(64) std::uint32_t state[4][kTile];
};

// The first three power sums about some centre.
struct PowerSums {
  double first, second, third;
};

// Sums of r - 1 and of r - 1 - log r, over ratios r.
struct RatioSums {
  double excess, gap;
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

// Part of the range of Land's integral, with the log density that its integrals are to be relative to.
struct LandPiece {
  double from, to, log_scale;
  double mass = 0, moment = 0;  // the integrals of the density and of sin^2 h times it
};

struct LandIntegrals {
  double power, rate;   // the density of h is (sin h cos h)^power exp(-rate sin^2 h)
  const double* nodes;  // a quadrature rule on (0, 1)
  const double* weights;
  LandPiece pieces[3];
};

// The detects of a tile of censored samples: their number, sum and sum of squares.
struct TileDetects {
  alignas(64) double count[kTile];
  alignas(64) double sum[kTile];
  alignas(64) double squares[kTile];
};

// A detection limit, and the nondetects at it in each sample of a tile. To keep it small it serves at most
// kValuesPerTileLimit values; more need it repeated.
constexpr size_t kValuesPerTileLimit = 254;
struct TileLimit {
  double value;
  std::uint8_t nondetects[kTile];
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
  double (*sum)(const double* x, size_t n);
  PowerSums (*power_sums)(const double* x, size_t n, double centre);
  // Stores log(x / centre). The ratios must be normal numbers.
  RatioSums (*log_ratios)(const double* x, size_t n, double centre, double* logs);

  void (*seed_tile)(std::uint64_t key, TileGenerator& generator);
  // Stores `steps` rows of kTile indices below n.
  void (*draw_indices)(TileGenerator& generator, std::uint32_t n, size_t steps, std::uint32_t* indices);
  // Adds those indices to n rows of kTile counts.
  void (*count_indices)(const std::uint32_t* indices, size_t steps, size_t n, std::uint8_t* counts);
  // Adds the powers of x at those indices to `sums`.
  void (*gather_sums)(const double* x, const std::uint32_t* indices, size_t steps, TileSums& sums);
  // Sets `sums` from n rows of kTile counts; `powers` holds the n values, then their squares, then their cubes.
  void (*counted_sums)(const double* powers, size_t n, const std::uint8_t* counts, TileSums& sums);
  // Returns a bit for each resample whose sums have cancelled too far for its W and Q to be trusted.
  std::uint32_t (*studentize)(const TileSums& sums, size_t n, double sample_mean, TileStatistics out);
  // The Kaplan-Meier mean and its squared standard error, which is 0 below two detects, of at least the first `lanes`
  // resamples.
  void (*kaplan_meier_tile)(const double* x, const std::uint8_t* nondetect, size_t n, const std::uint8_t* counts,
                            size_t lanes, double* mean, double* variance);

  // Adds `size` standard normal values that face the limit to each sample of a tile, and sets its nondetects.
  void (*draw_censored)(TileGenerator& generator, size_t size, TileLimit& limit, TileDetects& detects);
  // Its three parts: rows of kTile values, drawn two at a time; the detects among `size` such rows; and those of a
  // whole run of `size` values, added to the samples'.
  void (*draw_normals)(TileGenerator& generator, size_t n_pairs, double* normals);
  void (*add_detects)(const double* normals, size_t size, double limit, TileDetects& found);
  void (*end_run)(const TileDetects& found, size_t size, TileLimit& limit, TileDetects& detects);
  // The normal MLEs of a tile of samples, on a scale where they are roughly 0 and 1. A sample is done after a Newton
  // step smaller than `tolerance`, which leaves an error near its square. NaN below two detects or without convergence.
  void (*fit_censored)(const TileDetects& detects, const TileLimit* limits, size_t n_limits, double tolerance,
                       double* mu, double* sigma);
  // The cube roots of fiducial gamma means, in units of the sd of the data's cube roots.
  void (*fiducial_roots)(const double* shift, const double* stretch, size_t n, double mean_over_sd, double* roots);
  void (*land_integrals)(LandIntegrals& integrals);
  // Copies the x at or below `cut`, or at or above it, and returns their number. Both arrays need select's padding.
  size_t (*keep_tail)(double* x, size_t n, double cut, bool is_lower, double* kept);
  // Adds x at `steps` rows of kTile indices, all below n, to kTile totals.
  void (*gather_totals)(const double* x, size_t n, const std::uint32_t* indices, size_t steps, double* totals);
  // Sets kTile totals of x from n rows of kTile counts.
  void (*counted_totals)(const double* x, size_t n, const std::uint8_t* counts, double* totals);

  // For 1e-300 < p < 1, to an absolute 1e-15 around the median. `z` may be `p`.
  void (*normal_quantiles)(const double* p, size_t n, double* z);
  // For a shape from 0.05 to kLargestSeriesShape. NaN far in either tail, or without convergence.
  void (*gamma_quantiles)(double shape, double log_gamma_1p, const double* p, size_t n, double* quantiles);

  // These two take whole tiles of keys, fewer than 2^15 in all.
  size_t (*count_keys_below)(const Key* keys, size_t n, Key bound);
  // Stores the places of the ranges of keys that meet the range from low to high, and returns their number.
  size_t (*find_keys)(const Key* lows, const Key* highs, size_t n, Key low, Key high, std::uint16_t* places);
  // Adds the product of each two of n rows to the lower triangle of the n x n `products`. n is a multiple of 4.
  void (*count_products)(const std::int16_t* rows, size_t n, size_t length, std::int32_t* products);
  // Of an n x n matrix that has kPadding spare elements at its end.
  double (*quadratic_form)(const double* matrix, const double* x, size_t n);
  void (*sieve_resamples)(const SievedResamples& resamples);
  // counted_sums and studentize for the first `lanes` resamples of a tile alone.
  std::uint32_t (*studentize_few)(const double* powers, size_t n, const std::uint8_t* counts, size_t lanes,
                                  double sample_mean, TileStatistics out);
  // The normal values that draw_censored would draw, in units of kNormalStep: rows of a pair for each sample of a tile.
  void (*draw_rounded_normals)(TileGenerator& generator, size_t n_rows, std::int16_t* pairs);
  // For kBoundedTiles tiles of those. Each run gives the number of its values as its first sample's nondetects.
  void (*bound_roots)(const std::int16_t* pairs, const TileLimit* runs, size_t n_runs, RootBounds& out);

  // Gamma quantiles from lower or upper tails, for shapes below kUniformShape or from it on. NaN far in a tail.
  using GammaInverse = void (*)(const double* shapes, const double* tails, bool is_upper, size_t n, double* out);
  GammaInverse invert_small_gamma, invert_large_gamma;

  // `lanes` is kModelsAtOnce or kModelLanes. The gamma's gives up on a shape above kLargestSeriesShape, and on a limit
  // far above the mean.
  using LogDensity = void (*)(const ModelLanes& models, const double* y, size_t lanes, LogDensities& out);
  LogDensity gamma_log_densities, lognormal_log_densities;
  // From the densities at `walks.next`, the row after `last`, with the mass between the two. A lane that makes no step
  // repeats its node. False once every walk has ended.
  bool (*advance_walks)(Walks& walks, const LogDensities& at, const NodeRow& last, NodeRow& row);

  // Stores the output of each lane's state, low half first, and moves on; `steps` times. Null without wide vectors.
  void (*pcg64_words)(PcgLanes& lanes, size_t steps, std::uint32_t* words);
  // The Mersenne Twister (Matsumoto and Nishimura 1998): its next block of state, and the output of part of a block.
  void (*twist)(std::uint32_t* key);
  void (*temper)(const std::uint32_t* key, size_t count, std::uint32_t* words);
  // Turns words into indices below n by Lemire's (2019) product. False, with nothing changed, if it rejects one.
  bool (*scale_words)(std::uint32_t* words, size_t count, std::uint32_t n);
  // The older way: keeps the words' low bits where those are below n, and returns how many are.
  size_t (*keep_masked)(std::uint32_t* words, size_t count, std::uint32_t n);
  // `present`, unless null, is 1 for a value and 0 for a missing one, which x has as 0. It bears on squares alone.
  void (*sum_floats)(const float* x, const float* present, const SummedResamples& resamples, double* out);
  void (*sum_doubles)(const double* x, const double* present, const SummedResamples& resamples, double* out);
  // The same for kSetsSideBySide data sets. `out` has a row for each of the first `n_sets`.
  void (*sum_tiles)(const double* x, const double* present, const SummedResamples& resamples, size_t n_sets,
                    double* out, size_t out_stride);
};

// The set in use: the widest that the processor runs, or the one that UCLSTATS_SIMD names.
const Kernels& kernels();

// The sets that this processor runs, from the baseline up; null past the last.
const Kernels* supported_kernels(size_t index);

// The same kernels in standard C++, one value at a time, for tests to compare with.
const Kernels& plain_kernels();

}  // namespace uclstats
