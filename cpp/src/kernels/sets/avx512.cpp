// The kernels on eight lanes, with AVX-512 F, DQ, BW and VL.
#if defined(__GNUC__) && !defined(__clang__)
// GCC 12 reports the deliberately undefined operands inside its own intrinsics (its bug 105593).
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#else
#include <immintrin.h>
#endif

#include "base/lowest_bit.hpp"
#include "base/split_mix.hpp"
#include "special/series.hpp"
#include "uclstats/kernels/kernels.hpp"

namespace uclstats::avx512 {
namespace {

constexpr char kName[] = "avx512";
constexpr size_t kLanes = 8;

struct Vec {
  __m512d raw;
  Vec() = default;
  Vec(__m512d v) : raw(v) {}
  Vec(double v) : raw(_mm512_set1_pd(v)) {}
};
using Mask = __mmask8;

Vec operator+(Vec a, Vec b) { return _mm512_add_pd(a.raw, b.raw); }
Vec operator-(Vec a, Vec b) { return _mm512_sub_pd(a.raw, b.raw); }
Vec operator*(Vec a, Vec b) { return _mm512_mul_pd(a.raw, b.raw); }
Vec operator/(Vec a, Vec b) { return _mm512_div_pd(a.raw, b.raw); }
Mask operator<(Vec a, Vec b) { return _mm512_cmp_pd_mask(a.raw, b.raw, _CMP_LT_OQ); }
Mask operator<=(Vec a, Vec b) { return _mm512_cmp_pd_mask(a.raw, b.raw, _CMP_LE_OQ); }

Vec choose(Mask mask, Vec yes, Vec no) { return _mm512_mask_blend_pd(mask, no.raw, yes.raw); }
Vec add_where(Mask mask, Vec sum, Vec term) { return _mm512_mask_add_pd(sum.raw, mask, sum.raw, term.raw); }
unsigned bits(Mask mask) { return mask; }
size_t count(Mask mask) { return _mm_popcnt_u32(mask); }

Vec load(const double* from) { return _mm512_loadu_pd(from); }
Mask first_lanes(size_t n) { return static_cast<Mask>((1u << n) - 1); }
Vec load_first(const double* from, size_t n, double fill) {
  return _mm512_mask_loadu_pd(Vec(fill).raw, first_lanes(n), from);
}
void store_first(double* to, size_t n, Vec v) { _mm512_mask_storeu_pd(to, first_lanes(n), v.raw); }
Vec load_counts(const std::uint8_t* from) {
  return _mm512_cvtepi64_pd(_mm512_cvtepu8_epi64(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(from))));
}
// Plain loads: microcode updates have made the gather instruction several times slower on many Intel processors.
Vec gather(const double* x, const std::uint32_t* at) {
  return _mm512_setr_pd(x[at[0]], x[at[1]], x[at[2]], x[at[3]], x[at[4]], x[at[5]], x[at[6]], x[at[7]]);
}
void store(double* to, Vec v) { _mm512_storeu_pd(to, v.raw); }
void store_chosen(double* to, Mask mask, Vec v) { store(to, _mm512_maskz_compress_pd(mask, v.raw)); }

Vec multiply_add(Vec a, Vec b, Vec c) { return _mm512_fmadd_pd(a.raw, b.raw, c.raw); }

Vec magnitude(Vec v) { return _mm512_abs_pd(v.raw); }

// A 14-bit estimate and one fourth-order step reach double precision sooner than the divider does.
Vec reciprocal(Vec v) {
  const Vec estimate = _mm512_rcp14_pd(v.raw), error = _mm512_fnmadd_pd(v.raw, estimate.raw, Vec(1).raw);
  return multiply_add(estimate * error, multiply_add(error, error, error) + Vec(1), estimate);
}
Vec reciprocal_square_root(Vec v) {
  const Vec estimate = _mm512_rsqrt14_pd(v.raw);
  const Vec error = _mm512_fnmadd_pd((v * estimate).raw, estimate.raw, Vec(1).raw);
  const Vec series = multiply_add(multiply_add(error, 5. / 16, 3. / 8), error, 0.5);
  return multiply_add(estimate * error, series, estimate);
}
Vec square_root(Vec v) { return v * reciprocal_square_root(v); }  // for v > 0
double sum_lanes(Vec v) { return _mm512_reduce_add_pd(v.raw); }

Vec nearest_integer(Vec v) { return _mm512_roundscale_pd(v.raw, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC); }
Vec binary_exponent(Vec v) { return _mm512_getexp_pd(v.raw); }
Vec significand(Vec v) { return _mm512_getmant_pd(v.raw, _MM_MANT_NORM_1_2, _MM_MANT_SIGN_zero); }
Vec times_power_of_two(Vec v, Vec exponent) { return _mm512_scalef_pd(v.raw, exponent.raw); }

constexpr size_t kWordLanes = 16;
struct Words {
  __m512i raw;
};

Words operator+(Words a, Words b) { return {_mm512_add_epi32(a.raw, b.raw)}; }
Words operator^(Words a, Words b) { return {_mm512_xor_si512(a.raw, b.raw)}; }
Words operator<<(Words w, int by) { return {_mm512_slli_epi32(w.raw, by)}; }
Words load(const std::uint32_t* from) { return {_mm512_loadu_si512(reinterpret_cast<const __m512i*>(from))}; }
void store(std::uint32_t* to, Words w) { _mm512_storeu_si512(reinterpret_cast<__m512i*>(to), w.raw); }
template <int By>
Words rotate_left(Words w) {
  return {_mm512_rol_epi32(w.raw, By)};
}
Words multiply_high(Words w, std::uint32_t n) {
  const __m512i factor = _mm512_set1_epi64(n);
  const __m512i even = _mm512_mul_epu32(w.raw, factor), odd = _mm512_mul_epu32(_mm512_srli_epi64(w.raw, 32), factor);
  return {_mm512_mask_shuffle_epi32(odd, 0x5555, even, _MM_PERM_DDBB)};
}
Vec load_signed(const std::uint32_t* from) {
  return _mm512_cvtepi32_pd(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(from)));
}

constexpr size_t kLongLanes = 8;
struct Longs {
  __m512i raw;
};

Longs repeat_long(std::uint64_t v) { return {_mm512_set1_epi64(static_cast<long long>(v))}; }
Longs load(const std::uint64_t* from) { return {_mm512_loadu_si512(reinterpret_cast<const __m512i*>(from))}; }
void store(void* to, Longs v) { _mm512_storeu_si512(static_cast<__m512i*>(to), v.raw); }
Longs operator+(Longs a, Longs b) { return {_mm512_add_epi64(a.raw, b.raw)}; }
Longs operator^(Longs a, Longs b) { return {_mm512_xor_si512(a.raw, b.raw)}; }
Longs operator>>(Longs v, int by) { return {_mm512_srli_epi64(v.raw, by)}; }
Longs low_halves_product(Longs a, Longs b) { return {_mm512_mul_epu32(a.raw, b.raw)}; }
Longs low_half(Longs v) { return {_mm512_and_si512(v.raw, repeat_long(0xffffffff).raw)}; }
Longs join_low_halves(Longs high, Longs low) {
  return {_mm512_mask_shuffle_epi32(low.raw, 0xaaaa, high.raw, _MM_PERM_CCAA)};
}
Longs operator*(Longs a, Longs b) { return {_mm512_mullo_epi64(a.raw, b.raw)}; }
Longs rotate_right(Longs v, Longs by) { return {_mm512_rorv_epi64(v.raw, by.raw)}; }

#include "x86.inc"

constexpr size_t kFloatLanes = 16;
struct Floats {
  __m512 raw;
  Floats() = default;
  Floats(__m512 v) : raw(v) {}
  Floats(float v) : raw(_mm512_set1_ps(v)) {}
};
struct FloatMask {
  __mmask16 raw;
};

Floats operator+(Floats a, Floats b) { return _mm512_add_ps(a.raw, b.raw); }
Floats operator-(Floats a, Floats b) { return _mm512_sub_ps(a.raw, b.raw); }
Floats operator*(Floats a, Floats b) { return _mm512_mul_ps(a.raw, b.raw); }
Floats operator/(Floats a, Floats b) { return _mm512_div_ps(a.raw, b.raw); }
Floats greater_of(Floats a, Floats b) { return _mm512_max_ps(a.raw, b.raw); }
Floats square_root(Floats v) { return _mm512_sqrt_ps(v.raw); }
Floats multiply_add(Floats a, Floats b, Floats c) { return _mm512_fmadd_ps(a.raw, b.raw, c.raw); }
Floats magnitude(Floats v) { return _mm512_abs_ps(v.raw); }
FloatMask operator<(Floats a, Floats b) { return {_mm512_cmp_ps_mask(a.raw, b.raw, _CMP_LT_OQ)}; }
Floats choose(FloatMask mask, Floats yes, Floats no) { return _mm512_mask_blend_ps(mask.raw, no.raw, yes.raw); }
unsigned bits(FloatMask mask) { return mask.raw; }
constexpr size_t kCountVectors = 2;
void load_counts(const std::uint8_t* from, Floats (&to)[kCountVectors]) {
  for (size_t i = 0; i < kCountVectors; ++i)
    to[i] = _mm512_cvtepi32_ps(_mm512_cvtepu8_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(from) + i)));
}
void store_keys(std::int16_t* to, Floats v) {
  const __m512i keys =
      _mm512_sub_epi32(_mm512_srai_epi32(_mm512_castps_si512(v.raw), kKeyShift), _mm512_set1_epi32(kKeyOrigin));
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), _mm512_cvtsepi32_epi16(keys));
}

struct Shorts {
  __m512i raw;
};
struct ShortMask {
  __mmask32 raw;
};

Shorts load(const std::int16_t* from) { return {_mm512_loadu_si512(from)}; }
Shorts repeat_word(std::int32_t word) { return {_mm512_set1_epi32(word)}; }
Shorts operator+(Shorts a, Shorts b) { return {_mm512_add_epi16(a.raw, b.raw)}; }
ShortMask operator<(Shorts a, Shorts b) { return {_mm512_cmplt_epi16_mask(a.raw, b.raw)}; }
ShortMask operator|(ShortMask a, ShortMask b) { return {a.raw | b.raw}; }
std::uint32_t bits(ShortMask mask) { return mask.raw; }
Shorts count_where(ShortMask mask, Shorts counts) {
  return {_mm512_mask_sub_epi16(counts.raw, mask.raw, counts.raw, _mm512_set1_epi16(-1))};
}
Shorts keep_where(ShortMask mask, Shorts v) { return {_mm512_maskz_mov_epi16(mask.raw, v.raw)}; }
Floats pair_products(Shorts a, Shorts b) { return _mm512_cvtepi32_ps(_mm512_madd_epi16(a.raw, b.raw)); }
int sum_lanes(Shorts v) {
  const __m256i half = _mm256_add_epi16(_mm512_castsi512_si256(v.raw), _mm512_extracti64x4_epi64(v.raw, 1));
  return sum_of_shorts(_mm_add_epi16(_mm256_castsi256_si128(half), _mm256_extracti128_si256(half, 1)));
}

#include "avx.inc"
#include "kernels/elementary.inc"

}  // namespace

#include "kernels/kernels.inc"

}  // namespace uclstats::avx512
