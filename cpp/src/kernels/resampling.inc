// Drawing resamples and evaluating them, a tile at a time. Each lane is one resample.

double sum(const double* x, size_t n) {
  Vec total = 0;
  for_each_vector(x, n, 0, [&](Vec v, size_t) { total = total + v; });
  return sum_lanes(total);
}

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

// Stores `steps` rows of kTile random words, each passed through `finish`. It is integer arithmetic, so every
// instruction set draws the same.
template <class Finish>
inline void draw_words(TileGenerator& generator, size_t steps, std::uint32_t* out, const Finish& finish) {
  constexpr size_t kParts = kTile / kWordLanes;
  Words s[4][kParts];
  for (size_t word = 0; word < 4; ++word)
    for (size_t part = 0; part < kParts; ++part) s[word][part] = load(generator.state[word] + part * kWordLanes);
  for (size_t step = 0; step < steps; ++step, out += kTile) {
    for (size_t part = 0; part < kParts; ++part) {
      const Words a = s[0][part], b = s[1][part], c = s[2][part] ^ a, d = s[3][part] ^ b;
      store(out + part * kWordLanes, finish(rotate_left<7>(a + s[3][part]) + a));
      s[0][part] = a ^ d;
      s[1][part] = b ^ c;
      s[2][part] = c ^ b << 9;
      s[3][part] = rotate_left<11>(d);
    }
  }
  for (size_t word = 0; word < 4; ++word)
    for (size_t part = 0; part < kParts; ++part) store(generator.state[word] + part * kWordLanes, s[word][part]);
}

void draw_indices(TileGenerator& generator, std::uint32_t n, size_t steps, std::uint32_t* indices) {
  draw_words(generator, steps, indices, [n](Words uniform) { return multiply_high(uniform, n); });
}

void count_indices(const std::uint32_t* indices, size_t steps, size_t n, std::uint8_t* counts) {
  // For a small sample, comparing whole rows of bytes with each value beats one scattered increment for each draw.
  constexpr size_t kLargestCompared = kLanes > 1 ? 64 : 24, kValuesAtOnce = 4;
  if (n > kLargestCompared || steps > kLargestCompared) {
    for (size_t step = 0; step < steps; ++step, indices += kTile)
      for (size_t lane = 0; lane < kTile; ++lane) ++counts[indices[lane] * kTile + lane];
    return;
  }
  std::uint8_t drawn[kLargestCompared * kTile];
  for (size_t i = 0; i < steps * kTile; ++i) drawn[i] = static_cast<std::uint8_t>(indices[i]);
  for (size_t first = 0; first < n; first += kValuesAtOnce) {
    ByteRow found[kValuesAtOnce] = {};
    for (size_t step = 0; step < steps; ++step)
      for (size_t k = 0; k < kValuesAtOnce; ++k)
        count_equal(drawn + step * kTile, static_cast<std::uint8_t>(first + k), found[k]);
    for (size_t k = 0; k < kValuesAtOnce; ++k)
      if (first + k < n) add_to(counts + (first + k) * kTile, found[k]);
  }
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

inline std::uint32_t studentize_lanes(const TileSums& sums, size_t lanes, size_t size, double sample_mean,
                                      TileStatistics out) {
  // Past these, more than about three digits of the skewness have cancelled, or its terms have underflowed.
  constexpr double kLeastShareLeft = 1. / 128, kLeastSumOfSquares = 1e-180;
  const double n = static_cast<double>(size), per_value = 1 / n, per_freedom = 1 / (n - 1);
  const double skewness_factor = size > 2 ? n / ((n - 1) * (n - 2)) : 0;
  std::uint32_t doubtful = 0;
  for (size_t lane = 0; lane < lanes; lane += kLanes) {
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

std::uint32_t studentize(const TileSums& sums, size_t size, double sample_mean, TileStatistics out) {
  return studentize_lanes(sums, kTile, size, sample_mean, out);
}

std::uint32_t studentize_few(const double* powers, size_t n, const std::uint8_t* counts, size_t lanes,
                             double sample_mean, TileStatistics out) {
  TileSums sums;
  for (size_t lane = 0; lane < lanes; lane += kLanes) {
    Vec first = 0, second = 0, third = 0;
    for (size_t i = 0; i < n; ++i) {
      const Vec times = load_counts(counts + i * kTile + lane);
      first = multiply_add(times, powers[i], first);
      second = multiply_add(times, powers[n + i], second);
      third = multiply_add(times, powers[2 * n + i], third);
    }
    store(sums.first + lane, first);
    store(sums.second + lane, second);
    store(sums.third + lane, third);
  }
  return studentize_lanes(sums, lanes, n, sample_mean, out);
}

// The recurrence of kaplan_meier.cpp on `Width` vectors of resamples, with each value counted as often as it is held.
template <size_t Width>
inline void kaplan_meier_lanes(const double* x, const std::uint8_t* nondetect, size_t n, const std::uint8_t* counts,
                               double* mean_out, double* variance_out) {
  Vec at_risk[Width], detects[Width], mean[Width], variance[Width];
  for (size_t g = 0; g < Width; ++g) at_risk[g] = detects[g] = mean[g] = variance[g] = 0;
  const auto add_detect = [&](size_t g, Vec value, Vec times, Vec per_value) {
    const Vec share = times * per_value, rest = Vec(1) - share, distance = value - mean[g];
    const Vec move = share * distance;
    mean[g] = mean[g] + move;
    variance[g] = rest * multiply_add(rest, variance[g], move * distance * per_value);
    detects[g] = detects[g] + times;
  };
  size_t i = 0;
  for (unsigned empty = 1; empty && i < n; ++i) {  // until every resample has met its lowest value
    empty = 0;
    for (size_t g = 0; g < Width; ++g) {
      const Vec times = load_counts(counts + i * kTile + g * kLanes);
      const Mask is_lowest = at_risk[g] < Vec(0.5);
      mean[g] = choose(is_lowest, x[i], mean[g]);
      at_risk[g] = at_risk[g] + times;
      if (!nondetect[i]) add_detect(g, x[i], times, reciprocal(choose(is_lowest, 1, at_risk[g])));
      empty |= bits(at_risk[g] < Vec(0.5));
    }
  }
  for (; i < n; ++i) {
    for (size_t g = 0; g < Width; ++g) {
      const Vec times = load_counts(counts + i * kTile + g * kLanes);
      at_risk[g] = at_risk[g] + times;
      if (!nondetect[i]) add_detect(g, x[i], times, reciprocal(at_risk[g]));
    }
  }
  for (size_t g = 0; g < Width; ++g) {
    const Mask enough = Vec(1.5) < detects[g];
    store(mean_out + g * kLanes, mean[g]);
    store(variance_out + g * kLanes, choose(enough, variance[g] * detects[g] / (detects[g] - Vec(1)), 0));
  }
}

void kaplan_meier_tile(const double* x, const std::uint8_t* nondetect, size_t n, const std::uint8_t* counts,
                       size_t lanes, double* mean, double* variance) {
  size_t lane = 0;
  for (; lane + kGroupLanes <= lanes; lane += kGroupLanes)
    kaplan_meier_lanes<kGroup>(x, nondetect, n, counts + lane, mean + lane, variance + lane);
  for (; lane < lanes; lane += kLanes)
    kaplan_meier_lanes<1>(x, nondetect, n, counts + lane, mean + lane, variance + lane);
}
