// The indices that NumPy's generators draw, with each generator left where NumPy would leave it.
#pragma once

#include <array>

#include "uclstats/kernels/numpy.hpp"

namespace uclstats {

class WordStream {
 public:
  virtual ~WordStream() = default;
  // Exactly `count` of NumPy's next_uint32.
  virtual void fill(std::uint32_t* words, size_t count) = 0;
};

// A 64-bit output gives its low half first, and its high half waits in `spare`.
struct Pcg64 final : WordStream {
  Pcg64(Word128 state, Word128 increment, bool has_spare, std::uint32_t spare);
  void fill(std::uint32_t* words, size_t count) override;

  Word128 state;
  const Word128 increment;
  bool has_spare;
  std::uint32_t spare;

 private:
  size_t fill_by_lanes(std::uint32_t* words, size_t count);

  PcgLanes lanes_;
};

struct MersenneTwister final : WordStream {
  // That of RandomState(seed).
  static MersenneTwister seeded(std::uint32_t seed);
  void fill(std::uint32_t* words, size_t count) override;

  std::array<std::uint32_t, kTwisterWords> key;
  size_t position;  // at most kTwisterWords
};

// Any other generator, a word at a time.
struct CalledStream final : WordStream {
  void fill(std::uint32_t* words, size_t count) override;

  void* state;
  std::uint32_t (*next)(void* state);
};

// Generator.integers(0, n), or if `is_legacy` RandomState.randint(0, n), for n >= 2.
void draw_below(WordStream& stream, bool is_legacy, std::uint32_t n, std::uint32_t* indices, size_t count);

}  // namespace uclstats
