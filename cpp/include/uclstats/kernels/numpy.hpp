// What the kernels need to repeat NumPy's random words and its sums, bit for bit.
#pragma once

#include <cstdint>

#include "uclstats/base/constants.hpp"

namespace uclstats {

struct Word128 {
  std::uint64_t high, low;
};

// Consecutive states of one PCG64 stream (O'Neill 2014), and the step that carries each past all the others.
constexpr size_t kPcgLanes = 32;
struct PcgLanes {
  alignas(64) std::uint64_t high[kPcgLanes];
  alignas(64) std::uint64_t low[kPcgLanes];
  Word128 multiplier, increment;
};

constexpr size_t kTwisterWords = 624;
constexpr size_t kSetsSideBySide = 64;

// A sum over each of `count` resamples, whose `length` indices follow one another.
struct SummedResamples {
  const std::uint32_t* indices;
  size_t count, length;
  bool is_pairwise;  // NumPy adds in pairs along its innermost axis, and in order along any other
  bool of_squares;   // of deviations from the resample's own mean
  double divisor;
};

}  // namespace uclstats
