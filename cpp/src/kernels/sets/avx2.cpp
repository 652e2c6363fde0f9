// The kernels on four lanes, with AVX2 and FMA.
#include <immintrin.h>

#include <cstring>

#include "base/lowest_bit.hpp"
#include "base/split_mix.hpp"
#include "special/series.hpp"
#include "uclstats/kernels/kernels.hpp"

namespace uclstats::avx2 {
namespace {

constexpr char kName[] = "avx2";
constexpr size_t kLanes = 4;

struct Vec {
  __m256d raw;
  Vec() = default;
  Vec(__m256d v) : raw(v) {}
  Vec(double v) : raw(_mm256_set1_pd(v)) {}
};
struct Mask {
  __m256d raw;
};

Vec operator+(Vec a, Vec b) { return _mm256_add_pd(a.raw, b.raw); }
Vec operator-(Vec a, Vec b) { return _mm256_sub_pd(a.raw, b.raw); }
Vec operator*(Vec a, Vec b) { return _mm256_mul_pd(a.raw, b.raw); }
Vec operator/(Vec a, Vec b) { return _mm256_div_pd(a.raw, b.raw); }
Mask operator<(Vec a, Vec b) { return {_mm256_cmp_pd(a.raw, b.raw, _CMP_LT_OQ)}; }
Mask operator<=(Vec a, Vec b) { return {_mm256_cmp_pd(a.raw, b.raw, _CMP_LE_OQ)}; }

Vec choose(Mask mask, Vec yes, Vec no) { return _mm256_blendv_pd(no.raw, yes.raw, mask.raw); }
Vec add_where(Mask mask, Vec sum, Vec term) { return sum + Vec(_mm256_and_pd(mask.raw, term.raw)); }
unsigned bits(Mask mask) { return _mm256_movemask_pd(mask.raw); }
size_t count(Mask mask) { return _mm_popcnt_u32(bits(mask)); }

Vec load(const double* from) { return _mm256_loadu_pd(from); }
Mask first_lanes(size_t n) { return Vec(_mm256_setr_pd(0, 1, 2, 3)) < Vec(static_cast<double>(n)); }
Vec load_first(const double* from, size_t n, double fill) {
  return choose(first_lanes(n), _mm256_maskload_pd(from, _mm256_castpd_si256(first_lanes(n).raw)), fill);
}
void store_first(double* to, size_t n, Vec v) {
  _mm256_maskstore_pd(to, _mm256_castpd_si256(first_lanes(n).raw), v.raw);
}
Vec load_counts(const std::uint8_t* from) {
  int four_counts;
  std::memcpy(&four_counts, from, sizeof four_counts);
  return _mm256_cvtepi32_pd(_mm_cvtepu8_epi32(_mm_cvtsi32_si128(four_counts)));
}
// Plain loads: the gather instruction is slower on many processors that lack AVX-512.
Vec gather(const double* x, const std::uint32_t* at) { return _mm256_setr_pd(x[at[0]], x[at[1]], x[at[2]], x[at[3]]); }
void store(double* to, Vec v) { _mm256_storeu_pd(to, v.raw); }

// For each mask, the 32-bit halves to move to the front.
struct CompressTable {
  alignas(32) int halves[16][8] = {};
  constexpr CompressTable() {
    for (int mask = 0; mask < 16; ++mask)
      for (int half = 0, filled = 0; half < 8; ++half)
        if (mask >> (half / 2) & 1) halves[mask][filled++] = half;
  }
};
constexpr CompressTable kCompress;

void store_chosen(double* to, Mask mask, Vec v) {
  const __m256i order = _mm256_load_si256(reinterpret_cast<const __m256i*>(kCompress.halves[bits(mask)]));
  store(to, _mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(v.raw), order)));
}

Vec multiply_add(Vec a, Vec b, Vec c) { return _mm256_fmadd_pd(a.raw, b.raw, c.raw); }
Vec magnitude(Vec v) { return _mm256_andnot_pd(Vec(-0.0).raw, v.raw); }
Vec reciprocal(Vec v) { return Vec(1) / v; }
Vec square_root(Vec v) { return _mm256_sqrt_pd(v.raw); }
Vec reciprocal_square_root(Vec v) { return Vec(1) / square_root(v); }
double sum_lanes(Vec v) {
  const __m128d pairs = _mm_add_pd(_mm256_castpd256_pd128(v.raw), _mm256_extractf128_pd(v.raw, 1));
  return _mm_cvtsd_f64(_mm_add_sd(pairs, _mm_unpackhi_pd(pairs, pairs)));
}

// Added to a small whole number, this leaves the number in the low bits of the sum.
constexpr double kTwoTo52 = 4503599627370496.0;

Vec nearest_integer(Vec v) { return _mm256_round_pd(v.raw, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC); }
Vec binary_exponent(Vec v) {
  const __m256d field = _mm256_castsi256_pd(_mm256_srli_epi64(_mm256_castpd_si256(v.raw), 52));
  return Vec(_mm256_or_pd(field, Vec(kTwoTo52).raw)) - Vec(kTwoTo52 + 1023);
}
Vec significand(Vec v) { return _mm256_or_pd(_mm256_andnot_pd(Vec(kInfinity).raw, v.raw), Vec(1).raw); }
Vec times_power_of_two(Vec v, Vec exponent) {
  const __m256i field = _mm256_castpd_si256((exponent + Vec(kTwoTo52 + 1023)).raw);
  return v * Vec(_mm256_castsi256_pd(_mm256_slli_epi64(field, 52)));
}

constexpr size_t kWordLanes = 8;
struct Words {
  __m256i raw;
};

Words operator+(Words a, Words b) { return {_mm256_add_epi32(a.raw, b.raw)}; }
Words operator^(Words a, Words b) { return {_mm256_xor_si256(a.raw, b.raw)}; }
Words operator<<(Words w, int by) { return {_mm256_slli_epi32(w.raw, by)}; }
Words load(const std::uint32_t* from) { return {_mm256_loadu_si256(reinterpret_cast<const __m256i*>(from))}; }
void store(std::uint32_t* to, Words w) { _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), w.raw); }
template <int By>
Words rotate_left(Words w) {
  return w << By ^ Words{_mm256_srli_epi32(w.raw, 32 - By)};
}
Words multiply_high(Words w, std::uint32_t n) {
  const __m256i factor = _mm256_set1_epi64x(n);
  const __m256i even = _mm256_mul_epu32(w.raw, factor), odd = _mm256_mul_epu32(_mm256_srli_epi64(w.raw, 32), factor);
  return {_mm256_blend_epi32(_mm256_srli_epi64(even, 32), odd, 0xaa)};
}
Vec load_signed(const std::uint32_t* from) {
  return _mm256_cvtepi32_pd(_mm_loadu_si128(reinterpret_cast<const __m128i*>(from)));
}

constexpr size_t kLongLanes = 4;
struct Longs {
  __m256i raw;
};

Longs repeat_long(std::uint64_t v) { return {_mm256_set1_epi64x(static_cast<long long>(v))}; }
Longs load(const std::uint64_t* from) { return {_mm256_loadu_si256(reinterpret_cast<const __m256i*>(from))}; }
void store(void* to, Longs v) { _mm256_storeu_si256(static_cast<__m256i*>(to), v.raw); }
Longs operator+(Longs a, Longs b) { return {_mm256_add_epi64(a.raw, b.raw)}; }
Longs operator^(Longs a, Longs b) { return {_mm256_xor_si256(a.raw, b.raw)}; }
Longs operator>>(Longs v, int by) { return {_mm256_srli_epi64(v.raw, by)}; }
Longs low_halves_product(Longs a, Longs b) { return {_mm256_mul_epu32(a.raw, b.raw)}; }
Longs low_half(Longs v) { return {_mm256_and_si256(v.raw, repeat_long(0xffffffff).raw)}; }
Longs join_low_halves(Longs high, Longs low) {
  return {_mm256_blend_epi32(low.raw, _mm256_slli_epi64(high.raw, 32), 0xaa)};
}
Longs operator*(Longs a, Longs b) {
  const Longs crossed = low_halves_product(a >> 32, b) + low_halves_product(a, b >> 32);
  return low_halves_product(a, b) + Longs{_mm256_slli_epi64(crossed.raw, 32)};
}
Longs rotate_right(Longs v, Longs by) {
  const __m256i back = _mm256_sub_epi64(repeat_long(64).raw, by.raw);
  return {_mm256_or_si256(_mm256_srlv_epi64(v.raw, by.raw), _mm256_sllv_epi64(v.raw, back))};
}

#include "x86.inc"

constexpr size_t kFloatLanes = 8;
struct Floats {
  __m256 raw;
  Floats() = default;
  Floats(__m256 v) : raw(v) {}
  Floats(float v) : raw(_mm256_set1_ps(v)) {}
};
struct FloatMask {
  __m256 raw;
};

Floats operator+(Floats a, Floats b) { return _mm256_add_ps(a.raw, b.raw); }
Floats operator-(Floats a, Floats b) { return _mm256_sub_ps(a.raw, b.raw); }
Floats operator*(Floats a, Floats b) { return _mm256_mul_ps(a.raw, b.raw); }
Floats operator/(Floats a, Floats b) { return _mm256_div_ps(a.raw, b.raw); }
Floats greater_of(Floats a, Floats b) { return _mm256_max_ps(a.raw, b.raw); }
Floats square_root(Floats v) { return _mm256_sqrt_ps(v.raw); }
Floats multiply_add(Floats a, Floats b, Floats c) { return _mm256_fmadd_ps(a.raw, b.raw, c.raw); }
Floats magnitude(Floats v) { return _mm256_andnot_ps(Floats(-0.f).raw, v.raw); }
FloatMask operator<(Floats a, Floats b) { return {_mm256_cmp_ps(a.raw, b.raw, _CMP_LT_OQ)}; }
Floats choose(FloatMask mask, Floats yes, Floats no) { return _mm256_blendv_ps(no.raw, yes.raw, mask.raw); }
unsigned bits(FloatMask mask) { return _mm256_movemask_ps(mask.raw); }
constexpr size_t kCountVectors = 4;
void load_counts(const std::uint8_t* from, Floats (&to)[kCountVectors]) {
  for (size_t i = 0; i < kCountVectors; ++i)
    to[i] = _mm256_cvtepi32_ps(_mm256_cvtepu8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(from + 8 * i))));
}
__m128i low_half(__m256i v) { return _mm256_castsi256_si128(v); }
__m128i high_half(__m256i v) { return _mm256_extracti128_si256(v, 1); }
void store_keys(std::int16_t* to, Floats v) {
  const __m256i keys =
      _mm256_sub_epi32(_mm256_srai_epi32(_mm256_castps_si256(v.raw), kKeyShift), _mm256_set1_epi32(kKeyOrigin));
  _mm_storeu_si128(reinterpret_cast<__m128i*>(to), _mm_packs_epi32(low_half(keys), high_half(keys)));
}

struct Shorts {
  __m256i raw;
};
struct ShortMask {
  __m256i raw;
};

Shorts load(const std::int16_t* from) { return {_mm256_loadu_si256(reinterpret_cast<const __m256i*>(from))}; }
Shorts repeat_word(std::int32_t word) { return {_mm256_set1_epi32(word)}; }
Shorts operator+(Shorts a, Shorts b) { return {_mm256_add_epi16(a.raw, b.raw)}; }
ShortMask operator<(Shorts a, Shorts b) { return {_mm256_cmpgt_epi16(b.raw, a.raw)}; }
ShortMask operator|(ShortMask a, ShortMask b) { return {_mm256_or_si256(a.raw, b.raw)}; }
std::uint32_t bits(ShortMask mask) {
  return _mm_movemask_epi8(_mm_packs_epi16(low_half(mask.raw), high_half(mask.raw)));
}
Shorts count_where(ShortMask mask, Shorts counts) { return {_mm256_sub_epi16(counts.raw, mask.raw)}; }
Shorts keep_where(ShortMask mask, Shorts v) { return {_mm256_and_si256(mask.raw, v.raw)}; }
Floats pair_products(Shorts a, Shorts b) { return _mm256_cvtepi32_ps(_mm256_madd_epi16(a.raw, b.raw)); }
int sum_lanes(Shorts v) { return sum_of_shorts(_mm_add_epi16(low_half(v.raw), high_half(v.raw))); }

#include "avx.inc"
#include "kernels/elementary.inc"

}  // namespace

#include "kernels/kernels.inc"

}  // namespace uclstats::avx2
