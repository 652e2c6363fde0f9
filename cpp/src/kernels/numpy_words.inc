// The random words of NumPy's two usual generators, and indices from them.

#if defined(__AVX2__)
void pcg64_words(PcgLanes& lanes, size_t steps, std::uint32_t* words) {
  constexpr size_t kParts = kPcgLanes / kLongLanes;
  const Longs by_low = repeat_long(lanes.multiplier.low), by_middle = by_low >> 32,
              by_high = repeat_long(lanes.multiplier.high);
  const Longs plus_low = low_half(repeat_long(lanes.increment.low)),
              plus_middle = repeat_long(lanes.increment.low >> 32);
  const Longs plus_high = repeat_long(lanes.increment.high);
  Longs highs[kParts], lows[kParts];
  for (size_t part = 0; part < kParts; ++part) {
    highs[part] = load(lanes.high + part * kLongLanes);
    lows[part] = load(lanes.low + part * kLongLanes);
  }
  for (size_t step = 0; step < steps; ++step) {
    for (size_t part = 0; part < kParts; ++part, words += 2 * kLongLanes) {
      const Longs high = highs[part], low = lows[part], middle = low >> 32;
      store(words, rotate_right(high ^ low, high >> 58));
      // Long multiplication in 32-bit digits. A product has room for two more digits to be added.
      const Longs first = low_halves_product(low, by_low) + plus_low;
      const Longs second = low_halves_product(middle, by_low) + plus_middle + (first >> 32);
      const Longs crossed = low_halves_product(low, by_middle) + low_half(second);
      const Longs carried = low_halves_product(middle, by_middle) + (second >> 32) + (crossed >> 32);
      lows[part] = join_low_halves(crossed, first);
      highs[part] = (low * by_high + plus_high + carried) + high * by_low;
    }
  }
  for (size_t part = 0; part < kParts; ++part) {
    store(lanes.high + part * kLongLanes, highs[part]);
    store(lanes.low + part * kLongLanes, lows[part]);
  }
}
#else
constexpr decltype(Kernels::pcg64_words) pcg64_words = nullptr;
#endif

void twist(std::uint32_t* key) {
  constexpr size_t kAhead = 397, kLast = kTwisterWords - 1;
  const auto next = [](std::uint32_t own, std::uint32_t following, std::uint32_t far) {
    const std::uint32_t joined = (own & 0x80000000) | (following & 0x7fffffff);
    return far ^ joined >> 1 ^ ((0u - (joined & 1)) & 0x9908b0df);
  };
  for (size_t i = 0; i < kTwisterWords - kAhead; ++i) key[i] = next(key[i], key[i + 1], key[i + kAhead]);
  for (size_t i = kTwisterWords - kAhead; i < kLast; ++i)
    key[i] = next(key[i], key[i + 1], key[i + kAhead - kTwisterWords]);
  key[kLast] = next(key[kLast], key[0], key[kAhead - 1]);
}

void temper(const std::uint32_t* key, size_t count, std::uint32_t* words) {
  for (size_t i = 0; i < count; ++i) {
    std::uint32_t word = key[i] ^ key[i] >> 11;
    word ^= word << 7 & 0x9d2c5680;
    word ^= word << 15 & 0xefc60000;
    words[i] = word ^ word >> 18;
  }
}

bool scale_words(std::uint32_t* words, size_t count, std::uint32_t n) {
  std::uint32_t least = 0xffffffff;
  for (size_t i = 0; i < count; ++i) least = words[i] * n < least ? words[i] * n : least;
  if (least < (0u - n) % n) return false;
  size_t i = 0;
  for (; i + kWordLanes <= count; i += kWordLanes) store(words + i, multiply_high(load(words + i), n));
  for (; i < count; ++i) words[i] = static_cast<std::uint32_t>(std::uint64_t{words[i]} * n >> 32);
  return true;
}

size_t keep_masked(std::uint32_t* words, size_t count, std::uint32_t n) {
  std::uint32_t mask = n - 1;
  for (int shift = 1; shift < 32; shift *= 2) mask |= mask >> shift;
  size_t kept = 0, i = 0;
#if defined(__AVX512F__)
  for (; i + kWordLanes <= count; i += kWordLanes) {
    const __m512i indices = _mm512_and_si512(load(words + i).raw, _mm512_set1_epi32(static_cast<int>(mask)));
    const __mmask16 is_below = _mm512_cmplt_epu32_mask(indices, _mm512_set1_epi32(static_cast<int>(n)));
    store(words + kept, Words{_mm512_maskz_compress_epi32(is_below, indices)});
    const volatile std::uint16_t lanes = is_below;  // else GCC 12 may spill 16 bits of the mask and count 32
    kept += _mm_popcnt_u32(lanes);
  }
#endif
  for (; i < count; ++i) {
    const std::uint32_t index = words[kept] = words[i] & mask;
    kept += index < n;
  }
  return kept;
}
