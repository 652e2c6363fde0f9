// A first look at the resamples of a small sample, in single precision: see resampling/sieve.hpp.

// Compilers turn this loop into multiply-adds of pairs.
void count_products(const std::int16_t* rows, size_t n, size_t length, std::int32_t* products) {
  for (size_t i = 0; i < n; i += 2) {
    for (size_t j = 0; j <= i; j += 4) {
      std::int32_t sums[2][4] = {};
      for (size_t k = 0; k < length; ++k)
        for (size_t a = 0; a < 2; ++a)
          for (size_t b = 0; b < 4; ++b) sums[a][b] += rows[(i + a) * length + k] * rows[(j + b) * length + k];
      for (size_t a = 0; a < 2; ++a)
        for (size_t b = 0; b < 4; ++b) products[(i + a) * n + j + b] += sums[a][b];
    }
  }
}

double quadratic_form(const double* matrix, const double* x, size_t n) {
  Vec total = 0;
  for_each_vector(x, n, 0, [&](Vec v, size_t column) {
    Vec weights = 0;
    for (size_t row = 0; row < n; ++row) weights = multiply_add(load(matrix + row * n + column), x[row], weights);
    total = multiply_add(weights, v, total);
  });
  return sum_lanes(total);
}

// A sum is within e = (n + 2) / 2^24 of the sum of its terms' magnitudes. No value is over 9 sd from the median, which
// makes a mean good to 3e-4 of a standard error, a third of a key. In a trusted resample the variance is over a quarter
// of the mean square, and |W| < 6. Its sd is then good to 6 e of itself, its skewness to 90 e beyond that, and Q to (78
// + 35 |W|) e < 288 e of itself. A key spans at least 1 / 4096 of its value.
template <Look What>
inline void sieve_tiles(const SievedResamples& resamples) {
  constexpr float kLeastShareLeft = 0.25f, kLeastVariance = 1e-6f, kLargestW = 6, kNever = 1e30f;
  const float n = static_cast<float>(resamples.n);
  const Floats root_n = square_root(Floats(n)), minus_root_n = root_n * -1.f, unbiased = (n - 1) / n;
  const Floats skewness_factor = n * n / ((n - 1) * (n - 2)), per_6n = 1 / (6 * n), sample_mean = resamples.sample_mean;
  Key *const mean_keys = resamples.mean, *const w_keys = resamples.w, *const q_keys = resamples.q;
  const auto put = [](Key* keys, Floats z) { store_keys(keys, greater_of(z, kKeyCentre / 2)); };
  const auto look_at = [&](Floats mean, Floats mean_square, Floats last_sum, size_t place) {
    const Floats rise = mean - sample_mean;
    put(mean_keys + place, multiply_add(rise, root_n, kKeyCentre));
    if (What == Look::kMeans) return 0u;

    const Floats variance = mean_square - mean * mean, detects = last_sum;
    const Floats per_square = What == Look::kKaplanMeier ? (detects - 1.f) / (detects * variance) : unbiased / variance;
    const Floats per_sd = square_root(per_square), w = rise * per_sd;
    put(w_keys + place, multiply_add(w, minus_root_n, kKeyCentre));
    Floats least = greater_of(multiply_add(mean_square, kLeastShareLeft, kLeastVariance),
                              rise * rise * (1 / (kLargestW * kLargestW)));
    if (What == Look::kKaplanMeier) {
      least = choose(Floats(1.5f) < detects, least, kNever);
    } else {
      const Floats third = last_sum - mean * multiply_add(variance, 2.f, mean_square);
      const Floats skewness = (third * skewness_factor) * (per_square * per_sd), u = skewness * w;
      const Floats q = multiply_add(w, multiply_add(multiply_add(u, 1.f / 27, 1.f / 3), u, 1.f), skewness * per_6n);
      put(q_keys + place, multiply_add(q, minus_root_n, kKeyCentre));
    }
    return bits(variance < least);
  };

  constexpr size_t kSums = What == Look::kMeans ? 1 : 3, kAtOnce = kCountVectors * kFloatLanes;
  const size_t size = resamples.n;
  Floats terms[kLargestSievedSample][kSums];
  for (size_t i = 0; i < size; ++i)
    for (size_t k = 0; k < kSums; ++k) terms[i][k] = resamples.terms[3 * i + k];
#if defined(UCLSTATS_SSE2)
  const PairTable pairs(resamples.terms, size);
#endif
  for (size_t tile = 0; tile < resamples.n_tiles; ++tile) {
    std::uint32_t doubtful = 0;
#if defined(UCLSTATS_SSE2)
    const auto visit = [&](Floats first, Floats second, Floats third, size_t lane) {
      doubtful |= look_at(first, second, third, tile * kTile + lane) << lane;
    };
    if (pairs.add_up(resamples.counts[tile], visit)) {
      resamples.doubtful[tile] = doubtful;
      continue;
    }
#endif
    for (size_t start = 0; start < kTile; start += kAtOnce) {
      const std::uint8_t* counts = resamples.counts[tile] + start;
      Floats sums[kCountVectors][3];
      for (size_t g = 0; g < kCountVectors; ++g) sums[g][0] = sums[g][1] = sums[g][2] = 0.f;
      for (size_t i = 0; i < size; ++i, counts += kTile) {
        Floats times[kCountVectors];
        load_counts(counts, times);
        for (size_t g = 0; g < kCountVectors; ++g)
          for (size_t k = 0; k < kSums; ++k) sums[g][k] = multiply_add(times[g], terms[i][k], sums[g][k]);
      }
      for (size_t g = 0, lane = start; g < kCountVectors; ++g, lane += kFloatLanes)
        doubtful |= look_at(sums[g][0], sums[g][1], sums[g][2], tile * kTile + lane) << lane;
    }
    resamples.doubtful[tile] = doubtful;
  }
}

void sieve_resamples(const SievedResamples& resamples) {
  if (resamples.look == Look::kMeans) return sieve_tiles<Look::kMeans>(resamples);
  if (resamples.look == Look::kStudentized) return sieve_tiles<Look::kStudentized>(resamples);
  sieve_tiles<Look::kKaplanMeier>(resamples);
}
