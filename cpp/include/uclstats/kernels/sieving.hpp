// What the kernels that take a first, rough look at Monte Carlo draws are given, and what they return.
#pragma once

#include <cstdint>

#include "uclstats/base/constants.hpp"
#include "uclstats/kernels/keys.hpp"

namespace uclstats {

constexpr size_t kLargestSievedSample = 64;

// The statistics that get keys: the mean alone; the mean, W and Q; or the Kaplan-Meier mean and its t.
enum class Look { kMeans, kStudentized, kKaplanMeier };

// With z = sqrt(n) (mean - sample mean) / sample sd, -sqrt(n) W, -t or -sqrt(n) Q, a resample's keys are those of
// max(kKeyCentre + z, kKeyCentre / 2). That of Q is within key_slack_of_q(n) of the exact value's, and the others
// within 1.
constexpr float kKeyCentre = 4;
static constexpr int key_slack_of_q(size_t n) { return static_cast<int>(288 * (n + 2) / 4096 + 1); }

// The resamples of n values that have sd 1.
struct SievedResamples {
  Look look;
  size_t n, n_tiles;
  float sample_mean;
  // For each value: its distance from the median over n, that times the distance, and that times it again. For
  // Look::kKaplanMeier the last is instead 1 for a detect and 0 for a nondetect.
  const float* terms;
  const std::uint8_t* const* counts;  // for each tile
  Key *mean, *w, *q;
  std::uint32_t* doubtful;  // for each tile, a bit for each resample whose keys of W and Q cannot be trusted
};

// Normal values are rounded to whole numbers of this step, which fit 16 bits.
constexpr double kNormalStep = 0x1p-12;
constexpr size_t kBoundedTiles = 8, kMostBoundedRuns = 80;

// The root of each sample's fiducial mean, plus `offset`, has a key from `low` to `high`.
struct RootBounds {
  float mean_over_sd, offset;
  Key *low, *high;
  // A bit for each sample that surely has two detects, and for each of the others that may have.
  std::uint32_t has_fit[kBoundedTiles], may_have_fit[kBoundedTiles];
};

}  // namespace uclstats
