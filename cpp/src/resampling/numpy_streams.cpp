#include "uclstats/resampling/numpy_streams.hpp"

#include <algorithm>

#include "uclstats/kernels/kernels.hpp"

namespace uclstats {
namespace {

constexpr Word128 kPcgMultiplier{2549297995355413924, 4865540595714422341};

// a b + c, modulo 2^128.
Word128 multiply_add(Word128 a, Word128 b, Word128 c) {
#if defined(__SIZEOF_INT128__)
  __extension__ const auto carried = static_cast<std::uint64_t>(static_cast<unsigned __int128>(a.low) * b.low >> 64);
#else
  const std::uint64_t a0 = a.low & 0xffffffff, a1 = a.low >> 32, b0 = b.low & 0xffffffff, b1 = b.low >> 32;
  const std::uint64_t second = a1 * b0 + (a0 * b0 >> 32), crossed = a0 * b1 + (second & 0xffffffff);
  const std::uint64_t carried = a1 * b1 + (second >> 32) + (crossed >> 32);
#endif
  const std::uint64_t low = a.low * b.low + c.low;
  return {carried + a.low * b.high + a.high * b.low + c.high + (low < c.low), low};
}

std::uint64_t pcg_output(Word128 state) {
  const std::uint64_t folded = state.high ^ state.low, turn = state.high >> 58;
  return folded >> turn | folded << ((64 - turn) & 63);
}

// Keeps the indices of the words that it accepts, and returns their number.
size_t keep_scaled(std::uint32_t* words, size_t count, std::uint32_t n) {
  if (kernels().scale_words(words, count, n)) return count;
  const std::uint32_t least = (0u - n) % n;
  size_t kept = 0;
  for (size_t i = 0; i < count; ++i) {
    const std::uint64_t product = std::uint64_t{words[i]} * n;
    words[kept] = static_cast<std::uint32_t>(product >> 32);
    kept += static_cast<std::uint32_t>(product) >= least;
  }
  return kept;
}

}  // namespace

Pcg64::Pcg64(Word128 state, Word128 increment, bool has_spare, std::uint32_t spare)
    : state(state), increment(increment), has_spare(has_spare), spare(spare), lanes_{{}, {}, {0, 1}, {0, 0}} {
  for (size_t lane = 0; lane < kPcgLanes; ++lane) {
    lanes_.multiplier = multiply_add(lanes_.multiplier, kPcgMultiplier, {0, 0});
    lanes_.increment = multiply_add(lanes_.increment, kPcgMultiplier, increment);
  }
}

// Returns how many words it stored, which is fewer than `count`. The state ends as that of the last output.
size_t Pcg64::fill_by_lanes(std::uint32_t* words, size_t count) {
  constexpr size_t kWordsPerStep = 2 * kPcgLanes;
  if (!kernels().pcg64_words || count < 4 * kWordsPerStep) return 0;
  for (size_t lane = 0; lane < kPcgLanes; ++lane) {
    state = multiply_add(state, kPcgMultiplier, increment);
    lanes_.high[lane] = state.high;
    lanes_.low[lane] = state.low;
  }
  const size_t steps = (count - 1) / kWordsPerStep;
  kernels().pcg64_words(lanes_, steps - 1, words);
  state = {lanes_.high[kPcgLanes - 1], lanes_.low[kPcgLanes - 1]};
  kernels().pcg64_words(lanes_, 1, words + (steps - 1) * kWordsPerStep);
  return steps * kWordsPerStep;
}

void Pcg64::fill(std::uint32_t* words, size_t count) {
  size_t done = 0;
  if (has_spare && count) {
    words[done++] = spare;
    has_spare = false;
  }
  done += fill_by_lanes(words + done, count - done);
  if (done == count) return;
  Word128 current = state;
  std::uint64_t output = 0;
  for (; done < count; done += 2) {
    current = multiply_add(current, kPcgMultiplier, increment);
    output = pcg_output(current);
    words[done] = static_cast<std::uint32_t>(output);
    if (done + 1 < count) words[done + 1] = static_cast<std::uint32_t>(output >> 32);
  }
  state = current;
  spare = static_cast<std::uint32_t>(output >> 32);
  has_spare = done > count;
}

MersenneTwister MersenneTwister::seeded(std::uint32_t seed) {
  MersenneTwister twister;
  for (std::uint32_t i = 0; i < kTwisterWords; ++i) {
    twister.key[i] = seed;
    seed = 1812433253 * (seed ^ seed >> 30) + i + 1;
  }
  twister.position = kTwisterWords;
  return twister;
}

void MersenneTwister::fill(std::uint32_t* words, size_t count) {
  for (size_t done = 0; done < count;) {
    if (position == kTwisterWords) {
      kernels().twist(key.data());
      position = 0;
    }
    const size_t taken = std::min(count - done, kTwisterWords - position);
    kernels().temper(key.data() + position, taken, words + done);
    position += taken;
    done += taken;
  }
}

void CalledStream::fill(std::uint32_t* words, size_t count) {
  for (size_t i = 0; i < count; ++i) words[i] = next(state);
}

// It never asks for more words than it may still need, so the stream ends on the last one that is used.
void draw_below(WordStream& stream, bool is_legacy, std::uint32_t n, std::uint32_t* indices, size_t count) {
  constexpr size_t kAtOnce = 4096;
  for (size_t done = 0; done < count;) {
    const size_t asked = std::min(kAtOnce, count - done);
    stream.fill(indices + done, asked);
    done += (is_legacy ? kernels().keep_masked : keep_scaled)(indices + done, asked, n);
  }
}

}  // namespace uclstats
