// Sums of resamples in NumPy's own order. The last bit decides whether a resample ties with its sample, and BCa counts
// those that do, so with rounded data any other order would move the interval.

// Data sets side by side, in enough vectors to hide the latency of adding.
constexpr size_t kSetParts = 8, kSetLanes = kSetParts * kLanes;
struct Sets {
  Vec parts[kSetParts];

  Sets() = default;
  explicit Sets(double value) {
    for (Vec& part : parts) part = value;
  }
};
#define UCLSTATS_FOR_SETS(op)                                                     \
  inline Sets operator op(Sets a, const Sets& b) {                                \
    for (size_t g = 0; g < kSetParts; ++g) a.parts[g] = a.parts[g] op b.parts[g]; \
    return a;                                                                     \
  }
UCLSTATS_FOR_SETS(+)
UCLSTATS_FOR_SETS(-)
UCLSTATS_FOR_SETS(*)
UCLSTATS_FOR_SETS(/)
#undef UCLSTATS_FOR_SETS

template <class T>
inline T divided(T total, double divisor) {
  return total / static_cast<T>(divisor);
}

inline Sets divided(Sets totals, double divisor) {
#if defined(__FMA__)
  // A fused correction rounds as division does (Brisebarre, Muller and Raina 2004), in a fifth of the time.
  for (Vec& total : totals.parts) {
    const Vec rough = total * (1 / divisor), rest = multiply_add(rough, -divisor, total);
    total = choose(magnitude(rough) < Vec(kInfinity), multiply_add(rest, 1 / divisor, rough), rough);
  }
  return totals;
#else
  return totals / Sets(divisor);
#endif
}

template <class T, class Term>
inline T add_in_order(T total, const std::uint32_t* at, size_t n, const Term& term) {
  for (size_t i = 0; i < n; ++i) total = total + term(at[i]);
  return total;
}

constexpr size_t kRunningSums = 8, kLongestRun = 128;

template <class T, class Term>
inline T sum_of_run(const std::uint32_t* at, size_t n, const Term& term) {
  T a = term(at[0]), b = term(at[1]), c = term(at[2]), d = term(at[3]);
  T e = term(at[4]), f = term(at[5]), g = term(at[6]), h = term(at[7]);
  size_t i = kRunningSums;
  for (; i + kRunningSums <= n; i += kRunningSums) {
    a = a + term(at[i]), b = b + term(at[i + 1]), c = c + term(at[i + 2]), d = d + term(at[i + 3]);
    e = e + term(at[i + 4]), f = f + term(at[i + 5]), g = g + term(at[i + 6]), h = h + term(at[i + 7]);
  }
  return add_in_order(((a + b) + (c + d)) + ((e + f) + (g + h)), at + i, n - i, term);
}

template <class T, class Term>
T sum_of_halves(const std::uint32_t* at, size_t n, const Term& term) {
  if (n <= kLongestRun) return sum_of_run<T>(at, n, term);
  const size_t half = n / 2 - n / 2 % kRunningSums;
  return sum_of_halves<T>(at, half, term) + sum_of_halves<T>(at + half, n - half, term);
}

// `read(array, index)` gives a T, and `put(resample, T)` takes one.
template <class T, class Item, class Read, class Put>
inline void sum_each(const Item* x, const Item* present, const SummedResamples resamples, const Read& read,
                     const Put& put) {
  const size_t n = resamples.length;
  const bool is_in_order = !resamples.is_pairwise || n < kRunningSums;
  const auto each = [&](const auto& total_of) {
    for (size_t k = 0; k < resamples.count; ++k)
      put(k, divided(total_of(resamples.indices + k * n), resamples.divisor));
  };
  const auto sum = [&](const std::uint32_t* at, const auto& term) {
    if (is_in_order) return add_in_order(T(0), at, n, term);
    return n <= kLongestRun ? sum_of_run<T>(at, n, term) : sum_of_halves<T>(at, n, term);
  };
  const auto value = [x, read](std::uint32_t i) { return read(x, i); };
  const auto presence = [present, read](std::uint32_t i) { return read(present, i); };
  const auto square = [](const T& deviation) { return deviation * deviation; };
  // The commonest case has a loop of its own, which keeps its totals in registers.
  if (!resamples.of_squares && is_in_order)
    return each([&](const std::uint32_t* at) { return add_in_order(T(0), at, n, value); });
  if (!resamples.of_squares) return each([&](const std::uint32_t* at) { return sum(at, value); });
  each([&](const std::uint32_t* at) {
    const T mean = sum(at, value) / (present ? sum(at, presence) : T(static_cast<Item>(n)));
    if (present) return sum(at, [=](std::uint32_t i) { return square((value(i) - mean) * presence(i)); });
    return sum(at, [=](std::uint32_t i) { return square(value(i) - mean); });
  });
}

template <class T>
void sum_resamples(const T* x, const T* present, const SummedResamples& resamples, double* out) {
  sum_each<T>(
      x, present, resamples, [](const T* from, std::uint32_t i) { return from[i]; },
      [out](size_t k, T total) { out[k] = total; });
}

void sum_tiles(const double* x, const double* present, const SummedResamples& resamples, size_t n_sets, double* out,
               size_t out_stride) {
  const auto read = [](const double* from, std::uint32_t i) {
    Sets sets;
    for (size_t g = 0; g < kSetParts; ++g) sets.parts[g] = load(from + size_t{i} * kSetsSideBySide + g * kLanes);
    return sets;
  };
  for (size_t first = 0; first < n_sets; first += kSetLanes) {
    const size_t used = n_sets - first < kSetLanes ? n_sets - first : kSetLanes;
    // A few resamples wait here, so that each data set's row is written a cache line at a time.
    constexpr size_t kWaiting = 16, kPerLine = 8;
    double totals[kWaiting][kSetLanes];
    sum_each<Sets>(x + first, present ? present + first : nullptr, resamples, read, [&](size_t k, const Sets& sets) {
      const size_t last = k % kWaiting;
      for (size_t g = 0; g < kSetParts; ++g) store(totals[last] + g * kLanes, sets.parts[g]);
      // The processor's own prefetcher follows fewer rows than there are here.
      for (size_t set = k % kPerLine; set < used; set += kPerLine)
        prefetch(reinterpret_cast<std::uintptr_t>(out + (first + set) * out_stride + k) +
                 2 * kWaiting * sizeof(double));
      if (last + 1 < kWaiting && k + 1 < resamples.count) return;
      for (size_t set = 0; set < used; ++set) {
        double* to = out + (first + set) * out_stride + k - last;
        for (size_t i = 0; i <= last; ++i) to[i] = totals[i][set];
      }
    });
  }
}
