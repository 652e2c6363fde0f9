// Series shared by the scalar functions and the vector kernels, so T is double or a vector of doubles.
// They are static, so that a copy compiled for a wide instruction set is never linked into the baseline.
#pragma once

namespace uclstats {

// The asymptotic series reach double precision from here on.
constexpr double kAsymptoticStart = 10;

// c[0] + c[1] x + c[2] x^2 + ...
template <class T, unsigned N>
static inline T polynomial(T x, const double (&c)[N]) {
  T sum = T(c[N - 1]);
  for (unsigned k = N - 1; k-- > 0;) sum = sum * x + T(c[k]);
  return sum;
}

// log x - digamma(x), given r = 1 / x.
template <class T>
static inline T asymptotic_log_minus_digamma(T r) {
  constexpr double c[] = {1. / 12, -1. / 120, 1. / 252, -1. / 240, 1. / 132, -691. / 32760., 1. / 12, -3617. / 8160};
  return r * (T(0.5) + r * polynomial(r * r, c));
}

// trigamma(x) - 1 / x, given r = 1 / x.
template <class T>
static inline T asymptotic_trigamma_minus_reciprocal(T r) {
  constexpr double c[] = {1. / 6, -1. / 30, 1. / 42, -1. / 30, 5. / 66, -691. / 2730, 7. / 6, -3617. / 510};
  return r * r * (T(0.5) + r * polynomial(r * r, c));
}

// The sums of 1 / (x + j) and of its square over j = 0 .. 9, which carry x past kAsymptoticStart.
template <class T>
struct ShiftSums {
  T reciprocals, squares;
};

// Terms j and 9 - j pair up, since (x + j)(x + 9 - j) = x (x + 9) + j (9 - j); all but one pair share a division.
template <class T>
static inline ShiftSums<T> shift_sums(T x) {
  const T outer = x * (x + T(9)), a = outer + T(8), b = outer + T(14), c = outer + T(18), d = outer + T(20);
  const T ab = a * b, cd = c * d, shared = T(1) / (ab * cd), over_ab = shared * cd, over_cd = shared * ab;
  const T p0 = T(1) / outer, p1 = over_ab * b, p2 = over_ab * a, p3 = over_cd * d, p4 = over_cd * c;
  const T width = x + x + T(9), inner = (p4 + p3) + (p2 + p1);
  const T inner_squares = T(49) * p1 * p1 + T(25) * p2 * p2 + T(9) * p3 * p3 + p4 * p4;
  return {width * (inner + p0), (inner_squares + inner + inner) + p0 * (T(81) * p0 + T(2))};
}

// 2 atanh(s) - 2 s, for |s| <= 0.172.
template <class T>
static inline T atanh_remainder(T s) {
  constexpr double c[] = {2. / 3, 2. / 5, 2. / 7, 2. / 9, 2. / 11, 2. / 13, 2. / 15, 2. / 17, 2. / 19, 2. / 21};
  const T s2 = s * s;
  return s * s2 * polynomial(s2, c);
}

// Within this distance of 0, x / (2 + x) is in the range of atanh_remainder.
constexpr double kLog1pSeriesReach = 0.29;

}  // namespace uclstats
