// Without a fused multiply-add, it is quicker to look up the three sums of each two values than to multiply them out.
// Its sums go through fewer roundings than those of sieving.inc.
class PairTable {
 public:
  PairTable(const float* terms, size_t n) : n_pairs_((n + 1) / 2) {
    for (size_t pair = 0; pair < n_pairs_; ++pair) {
      __m128 multiples[2][kBase];
      for (size_t side = 0, i = 2 * pair; side < 2; ++side, ++i) {
        const __m128 once = i < n ? _mm_setr_ps(terms[3 * i], terms[3 * i + 1], terms[3 * i + 2], 0) : _mm_setzero_ps();
        for (size_t times = 0; times < kBase; ++times)
          multiples[side][times] = _mm_mul_ps(once, _mm_set1_ps(static_cast<float>(times)));
      }
      for (size_t first = 0; first < kBase; ++first)
        for (size_t second = 0; second < kBase; ++second)
          _mm_store_ps(entries_[pair] + 4 * (first * kBase + second),
                       _mm_add_ps(multiples[0][first], multiples[1][second]));
    }
  }

  // Calls visit(first, second, third, lane) for each vector of a tile, unless a count is beyond the table. With an odd
  // number of values it reads the tile's spare row.
  template <class Visit>
  bool add_up(const std::uint8_t* counts, const Visit& visit) const {
    alignas(16) std::uint8_t places[kLargestSievedSample / 2][kTile];  // in units of two floats
    __m128i any = _mm_setzero_si128();
    for (size_t pair = 0; pair < n_pairs_; ++pair, counts += 2 * kTile) {
      for (size_t lane = 0; lane < kTile; lane += 16) {
        const __m128i first = load_16_bytes(counts + lane), second = load_16_bytes(counts + kTile + lane);
        any = _mm_or_si128(any, _mm_or_si128(first, second));
        store_16_bytes(places[pair] + lane, _mm_add_epi8(_mm_slli_epi16(first, 4), _mm_add_epi8(second, second)));
      }
    }
    if (_mm_movemask_epi8(_mm_cmpgt_epi8(any, _mm_set1_epi8(kBase - 1)))) return false;

    constexpr size_t kAtOnce = 8;
    for (size_t start = 0; start < kTile; start += kAtOnce) {
      __m128 sums[kAtOnce] = {};
      for (size_t pair = 0; pair < n_pairs_; ++pair) {
        const float* entries = entries_[pair];
        for (size_t k = 0; k < kAtOnce; ++k)
          sums[k] = _mm_add_ps(sums[k], _mm_load_ps(entries + 2 * size_t{places[pair][start + k]}));
      }
      _MM_TRANSPOSE4_PS(sums[0], sums[1], sums[2], sums[3]);
      _MM_TRANSPOSE4_PS(sums[4], sums[5], sums[6], sums[7]);
      visit(sums[0], sums[1], sums[2], start);
      visit(sums[4], sums[5], sums[6], start + 4);
    }
    return true;
  }

 private:
  static constexpr size_t kBase = 8;

  size_t n_pairs_;
  // The gap keeps the busy entries of the pairs from competing for the same sets of the cache.
  alignas(64) float entries_[kLargestSievedSample / 2][4 * kBase * kBase + 16];
};
