// Sorting, selecting and counting without branches that depend on the data.

// Each value goes to the place given by the number of smaller ones. Ties leave gaps, filled from the left.
void sort_small(const double* x, size_t n, double* sorted) {
  double values[kSmallSort], ranks[kSmallSort];
  const size_t padded = (n + kGroupLanes - 1) / kGroupLanes * kGroupLanes;
  for (size_t i = 0; i < padded; i += kLanes)
    store(values + i, i + kLanes <= n ? load(x + i) : i < n ? load_first(x + i, n - i, 0) : Vec(0));
  for (size_t start = 0; start < n; start += kGroupLanes) {
    Vec group[kGroup], smaller[kGroup];
    for (size_t g = 0; g < kGroup; ++g) {
      group[g] = load(values + start + g * kLanes);
      smaller[g] = 0;
    }
    for (size_t i = 0; i < n; ++i)
      for (size_t g = 0; g < kGroup; ++g) smaller[g] = add_where(Vec(values[i]) < group[g], smaller[g], 1);
    for (size_t g = 0; g < kGroup; ++g) store(ranks + start + g * kLanes, smaller[g]);
  }
  int rank_sum = 0;
  for (size_t i = 0; i < n; ++i) rank_sum += static_cast<int>(ranks[i]);
  const bool has_ties = 2 * static_cast<size_t>(rank_sum) + n < n * n;
  for (size_t i = 0; has_ties && i < n; ++i) sorted[i] = -kInfinity;
  for (size_t i = 0; i < n; ++i) sorted[static_cast<int>(ranks[i])] = values[i];
  if (!has_ties) return;
  double highest = -kInfinity;
  for (size_t i = 0; i < n; ++i) sorted[i] = highest = sorted[i] > highest ? sorted[i] : highest;
}

// Copies the values that pass to the front of `kept`, and pads them with NaN, which passes no comparison.
template <class Passes>
inline size_t keep(const double* x, size_t n, double* kept, const Passes& passes) {
  size_t n_kept = 0;
  for (size_t i = 0; i < n; i += kLanes) {
    const Vec v = load(x + i);
    const Mask mask = passes(v);
    store_chosen(kept + n_kept, mask, v);
    n_kept += count(mask);
  }
  store(kept + n_kept, kNaN);
  return n_kept;
}

// Quickselect whose pivot is taken from a small sample, a little past the wanted rank as seen from the nearer end, so
// that a round usually keeps a short tail.
double select(double* x, size_t n, size_t rank, double* scratch) {
  constexpr size_t kSample = 16, kFinish = 32;
  double* buffers[2] = {scratch, scratch + n + kPadding};
  double sorted[kFinish];
  store(x + n, kNaN);
  for (int round = 0; n > kFinish; ++round) {
    double* kept = buffers[round % 2];
    const bool from_below = 2 * rank < n;
    const size_t depth = from_below ? rank : n - 1 - rank;
    const size_t place = kSample * depth / n + 2;
    sort_small(x, kSample, sorted);
    const double pivot = sorted[from_below ? place : kSample - 1 - place];
    const auto keep_below = [&] { return keep(x, n, kept, [&](Vec v) { return v < Vec(pivot); }); };
    const auto keep_above = [&] { return keep(x, n, kept, [&](Vec v) { return Vec(pivot) < v; }); };

    bool kept_below = from_below;
    size_t n_kept = from_below ? keep_below() : keep_above();
    if (depth >= n_kept) {
      kept_below = !from_below;
      n_kept = from_below ? keep_above() : keep_below();
      if (n - 1 - depth >= n_kept) return pivot;
    }
    if (!kept_below) rank -= n - n_kept;
    x = kept;
    n = n_kept;
  }
  sort_small(x, n, sorted);
  return sorted[rank];
}

RankCounts count_ranks(const double* x, size_t n, double low, double high) {
  RankCounts counts{0, 0};
  for_each_vector(x, n, kNaN, [&](Vec v, size_t) {
    counts.below += count(v < Vec(low));
    counts.not_above += count(v <= Vec(high));
  });
  return counts;
}
