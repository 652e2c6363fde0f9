// Series shared by the scalar functions and the vector kernels, so T is double or a vector of doubles.
// They are static, so that a copy compiled for a wide instruction set is never linked into the baseline.
#pragma once

namespace uclstats {

// The asymptotic series reach double precision from here on.
constexpr double kAsymptoticStart = 10;

// The vector types have their own, fused and quicker, forms of these two.
static inline double multiply_add(double a, double b, double c) { return a * b + c; }
static inline double reciprocal(double x) { return 1 / x; }

// c[0] + c[1] x + c[2] x^2 + ..., with the even and the odd terms summed side by side.
template <class T, class Coefficient, unsigned N>
static inline T polynomial(T x, const Coefficient (&c)[N]) {
  static_assert(N >= 3);
  const T square = x * x;
  T upper = T(c[N - 1]), lower = T(c[N - 2]);
  for (int k = static_cast<int>(N) - 3; k >= 1; k -= 2) {
    upper = multiply_add(upper, square, T(c[k]));
    if (k >= 2) lower = multiply_add(lower, square, T(c[k - 1]));
  }
  return multiply_add(N % 2 ? multiply_add(upper, x, lower) : multiply_add(lower, x, upper), x, T(c[0]));
}

// The normal distribution's cdf(-a) / pdf(a), for finite a >= 0. Coefficients from tools/make_series.py.
template <class T>
static inline T mills_ratio(T a) {
  constexpr double c[] = {
      1.8932190633084853,     -1.523770910819983,      0.9704095548676185,      -0.46754096299837045,
      0.15139176231101523,    -0.01890045086073445,    -0.008722295247696894,   0.004087855669592027,
      0.00033424436090694754, -0.000579269227909388,   -4.781815834111735e-06,  8.809542096224811e-05,
      1.7911870822522725e-06, -1.4842471487746988e-05, -1.5664275229520689e-06, 2.567381170594176e-06,
      6.634658051244073e-07,  -3.9896597010923747e-07, -1.9738931713497465e-07, 4.366327169416851e-08,
      4.023625296905201e-08,  -1.0471399141324068e-09, -4.225794749133924e-09,  -3.744020186309987e-10};
  const T r = reciprocal(a + T(4));
  return r * polynomial((a - T(4)) * r, c);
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

// What Stirling's formula lacks of log Gamma(a), for a >= kAsymptoticStart.
template <class T>
static inline T stirling_remainder(T a) {
  constexpr double c[] = {1. / 12, -1. / 360, 1. / 1260, -1. / 1680, 1. / 1188, -691. / 360360, 1. / 156};
  const T r = T(1) / a;
  return r * polynomial(r * r, c);
}

// log Gamma(11 + a) - log Gamma(11), less the log of the product of (1 + a / j) over j = 1 .. 10.
template <class T, class Log1p>
static inline T log_gamma_1p_by_shift(T a, const Log1p& log1p) {
  constexpr double kRisingProduct[] = {10628640, 12753576, 8409500, 3416930, 902055, 157773, 18150, 1320, 55, 1};
  constexpr double kLog11 = 2.3978952727983705441;
  return (T(10.5) + a) * log1p(a / T(11)) + a * T(kLog11 - 1) +
         (stirling_remainder(T(11) + a) - T(stirling_remainder(11.0))) -
         log1p(a * polynomial(a, kRisingProduct) / T(3628800));
}

// From this shape on, Temme's uniform expansion serves the middle of the gamma distribution, |eta| <= 1.
constexpr double kUniformShape = 12;
constexpr int kEtaTerms = 28;

// The Taylor coefficients of eta / (lambda - 1), where eta^2 / 2 = lambda - 1 - log lambda.
struct EtaSeries {
  double terms[kEtaTerms] = {1};

  constexpr EtaSeries() {
    double excess[kEtaTerms + 1] = {0, 1};  // lambda - 1, from (lambda - 1) lambda' = eta lambda
    for (int n = 2; n <= kEtaTerms; ++n) {
      double sum = excess[n - 1];
      for (int j = 2; j < n; ++j) sum -= j * excess[j] * excess[n + 1 - j];
      excess[n] = sum / (n + 1);
    }
    for (int n = 1; n < kEtaTerms; ++n)
      for (int j = 1; j <= n; ++j) terms[n] -= excess[j + 1] * terms[n - j];
  }
};
constexpr EtaSeries kEtaSeries;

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
