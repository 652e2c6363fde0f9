// Random variates. Work is cut into fixed blocks with a stream each, so threads cannot change a result.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "uclstats/base/constants.hpp"

namespace uclstats {

enum class Purpose : std::uint64_t {
  kResamples,
  kPivots,
  kFutureMeans,
  kFutureValues,
  kTrials,
  kBlockDraws,
  kOwnResamples
};

// The key of the stream for one block of one purpose.
std::uint64_t stream_key(std::uint64_t seed, Purpose purpose, std::uint64_t block);

// The layers of Marsaglia and Tsang's ziggurat under the normal density.
struct Ziggurat {
  static constexpr size_t kLayers = 256;
  std::array<double, kLayers + 1> edge, height;
  Ziggurat();
};
extern const Ziggurat ziggurat;

// xoshiro256++ (Blackman and Vigna).
class Random {
 public:
  explicit Random(std::uint64_t key);

  std::uint64_t next() {
    auto& s = state_;
    const std::uint64_t result = rotate_left(s[0] + s[3], 23) + s[0], shifted = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotate_left(s[3], 45);
    return result;
  }

  // Strictly between 0 and 1.
  double uniform() { return (static_cast<double>(next() >> 12) + 0.5) * 0x1p-52; }

  double normal() {
    for (;;) {
      const std::uint64_t bits = next();
      const size_t layer = bits % Ziggurat::kLayers;
      const double z =
          (static_cast<double>(static_cast<std::int64_t>(bits >> 11)) * 0x1p-52 - 1) * ziggurat.edge[layer];
      if (std::abs(z) < ziggurat.edge[layer + 1]) return z;
      if (layer == 0) return std::copysign(normal_tail(), z);
      const double low = ziggurat.height[layer], high = ziggurat.height[layer + 1];
      if (low + uniform() * (high - low) < std::exp(-z * z / 2)) return z;
    }
  }

  double gamma(double shape);

 private:
  static std::uint64_t rotate_left(std::uint64_t x, int by) { return x << by | x >> (64 - by); }

  double normal_tail() {
    const double start = ziggurat.edge[1];
    for (;;) {
      const double excess = -std::log(uniform()) / start;
      if (excess * excess < -2 * std::log(uniform())) return start + excess;
    }
  }

  std::array<std::uint64_t, 4> state_;
};

}  // namespace uclstats
