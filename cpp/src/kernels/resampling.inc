// Drawing resamples and evaluating them, a tile at a time. Each lane is one resample.

PowerSums power_sums(const double* x, size_t n, double centre) {
  Vec first = 0, second = 0, third = 0;
  for_each_vector(x, n, centre, [&](Vec v, size_t) {
    const Vec d = v - Vec(centre), square = d * d;
    first = first + d;
    second = second + square;
    third = third + square * d;
  });
  return {sum_lanes(first), sum_lanes(second), sum_lanes(third)};
}

void seed_tile(std::uint64_t key, TileGenerator& generator) {
  for (size_t half = 0; half < 2; ++half) {
    for (size_t lane = 0; lane < kTile; ++lane) {
      const std::uint64_t bits64 = split_mix(key, half * kTile + lane);
      generator.state[2 * half][lane] = static_cast<std::uint32_t>(bits64);
      generator.state[2 * half + 1][lane] = static_cast<std::uint32_t>(bits64 >> 32);
    }
  }
}

inline std::uint32_t rotate_left(std::uint32_t x, int by) { return x << by | x >> (32 - by); }

// Integer arithmetic in plain loops: compilers vectorise it, and every instruction set draws the same indices.
void draw_indices(TileGenerator& generator, std::uint32_t n, size_t steps, std::uint32_t* indices) {
  TileGenerator local = generator;
  auto& s = local.state;
  for (size_t step = 0; step < steps; ++step, indices += kTile) {
    for (size_t lane = 0; lane < kTile; ++lane) {
      const std::uint32_t a = s[0][lane], b = s[1][lane], c = s[2][lane] ^ a, d = s[3][lane] ^ b;
      const std::uint32_t uniform = rotate_left(a + s[3][lane], 7) + a;
      s[0][lane] = a ^ d;
      s[1][lane] = b ^ c;
      s[2][lane] = c ^ b << 9;
      s[3][lane] = rotate_left(d, 11);
      indices[lane] = static_cast<std::uint32_t>(static_cast<std::uint64_t>(uniform) * n >> 32);
    }
  }
  generator = local;
}

// The running sums of one group of lanes, held in registers.
struct GroupSums {
  Vec first[kGroup], second[kGroup], third[kGroup];

  GroupSums() {
    for (size_t g = 0; g < kGroup; ++g) first[g] = second[g] = third[g] = 0;
  }

  template <class Put>
  void hand_over(TileSums& sums, size_t start, const Put& put) const {
    for (size_t g = 0; g < kGroup; ++g) {
      put(sums.first + start + g * kLanes, first[g]);
      put(sums.second + start + g * kLanes, second[g]);
      put(sums.third + start + g * kLanes, third[g]);
    }
  }
};

void gather_sums(const double* x, const std::uint32_t* indices, size_t steps, TileSums& sums) {
  for (size_t start = 0; start < kTile; start += kGroupLanes) {
    GroupSums group;
    for (size_t step = 0; step < steps; ++step) {
      for (size_t g = 0; g < kGroup; ++g) {
        const Vec v = gather(x, indices + step * kTile + start + g * kLanes), square = v * v;
        group.first[g] = group.first[g] + v;
        group.second[g] = group.second[g] + square;
        group.third[g] = multiply_add(square, v, group.third[g]);
      }
    }
    group.hand_over(sums, start, [](double* to, Vec v) { store(to, load(to) + v); });
  }
}

void counted_sums(const double* powers, size_t n, const std::uint8_t* counts, TileSums& sums) {
  for (size_t start = 0; start < kTile; start += kGroupLanes) {
    GroupSums group;
    for (size_t i = 0; i < n; ++i) {
      const Vec value = powers[i], square = powers[n + i], cube = powers[2 * n + i];
      for (size_t g = 0; g < kGroup; ++g) {
        const Vec times = load_counts(counts + i * kTile + start + g * kLanes);
        group.first[g] = multiply_add(times, value, group.first[g]);
        group.second[g] = multiply_add(times, square, group.second[g]);
        group.third[g] = multiply_add(times, cube, group.third[g]);
      }
    }
    group.hand_over(sums, start, [](double* to, Vec v) { store(to, v); });
  }
}

std::uint32_t studentize(const TileSums& sums, size_t size, double sample_mean, TileStatistics out) {
  // Past these, more than about three digits of the skewness have cancelled, or its terms have underflowed.
  constexpr double kLeastShareLeft = 1. / 128, kLeastSumOfSquares = 1e-180;
  const double n = static_cast<double>(size), per_value = 1 / n, per_freedom = 1 / (n - 1);
  const double skewness_factor = size > 2 ? n / ((n - 1) * (n - 2)) : 0;
  std::uint32_t doubtful = 0;
  for (size_t lane = 0; lane < kTile; lane += kLanes) {
    const Vec first = load(sums.first + lane), second = load(sums.second + lane), mean = first * per_value;
    const Vec squares = multiply_add(first * -per_value, first, second);
    const Vec cubes = load(sums.third + lane) - mean * multiply_add(squares, 2, second);
    doubtful |= bits(squares <= multiply_add(second, kLeastShareLeft, kLeastSumOfSquares)) << lane;

    const Vec per_sd = reciprocal_square_root(squares * per_freedom);
    const Vec w = (mean - sample_mean) * per_sd, skewness = (cubes * skewness_factor * per_sd) * (per_sd * per_sd);
    const Vec u = skewness * w, bend = multiply_add(multiply_add(u, 1. / 27, 1. / 3), u, 1);
    store(out.mean + lane, mean);
    store(out.w + lane, w);
    store(out.q + lane, multiply_add(w, bend, skewness * (per_value / 6)));
  }
  return doubtful;
}

// The recurrence of kaplan_meier.cpp, with each value counted as often as the resample holds it.
void kaplan_meier_tile(const double* x, const std::uint8_t* nondetect, size_t n, const std::uint8_t* counts,
                       double* mean_out, double* variance_out) {
  for (size_t start = 0; start < kTile; start += kGroupLanes) {
    Vec at_risk[kGroup], detects[kGroup], mean[kGroup], variance[kGroup];
    for (size_t g = 0; g < kGroup; ++g) at_risk[g] = detects[g] = mean[g] = variance[g] = 0;
    for (size_t i = 0; i < n; ++i) {
      for (size_t g = 0; g < kGroup; ++g) {
        const Vec times = load_counts(counts + i * kTile + start + g * kLanes), value = x[i];
        const Mask is_lowest = at_risk[g] < Vec(0.5);
        mean[g] = choose(is_lowest, value, mean[g]);
        at_risk[g] = at_risk[g] + times;
        if (nondetect[i]) continue;
        const Vec per_value = Vec(1) / choose(is_lowest, 1, at_risk[g]);
        const Vec share = times * per_value, rest = Vec(1) - share, distance = value - mean[g];
        const Vec move = share * distance;
        mean[g] = mean[g] + move;
        variance[g] = rest * multiply_add(rest, variance[g], move * distance * per_value);
        detects[g] = detects[g] + times;
      }
    }
    for (size_t g = 0; g < kGroup; ++g) {
      const Mask enough = Vec(1.5) < detects[g];
      store(mean_out + start + g * kLanes, mean[g]);
      store(variance_out + start + g * kLanes, choose(enough, variance[g] * detects[g] / (detects[g] - Vec(1)), 0));
    }
  }
}
