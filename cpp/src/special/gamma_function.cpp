#include "uclstats/special/gamma_function.hpp"

#include <cmath>

#include "special/series.hpp"
#include "uclstats/kernels/kernels.hpp"

namespace uclstats {
namespace {

// The kernels hold for positive finite x; `elsewhere` mends the rest.
template <class Elsewhere>
bool evaluate_polygamma(Kernels::Elementwise kernel, const double* x, size_t count, double* out, Elsewhere elsewhere) {
  if (kernel(x, count, out)) return true;
  for (size_t i = 0; i < count; ++i) {
    if (x[i] > 0 && x[i] < kInfinity) continue;
    const double mirrored = x[i] < 0 ? 1 - x[i] : 1, fraction = x[i] - std::round(x[i]);
    kernel(&mirrored, 1, out + i);
    out[i] = fraction == 0 ? kNaN : elsewhere(x[i], out[i], kPi * fraction);
  }
  return false;
}

}  // namespace

double x_minus_log1p(double x) {
  if (!(std::abs(x) < kLog1pSeriesReach)) return x - std::log1p(x);
  const double s = x / (2 + x);
  return x * s - atanh_remainder(s);
}

double log_gamma_1p(double a) {
  constexpr double kTaylor[] = {-0.57721566490153286061,    1.6449340668482264365 / 2,  -1.2020569031595942854 / 3,
                                1.0823232337111381915 / 4,  -1.0369277551433699263 / 5, 1.0173430619844491397 / 6,
                                -1.0083492773819228268 / 7, 1.0040773561979443394 / 8};  // zeta(k) / k
  if (std::abs(a) < 0.01) return a * polynomial(a, kTaylor);
  if (a >= kAsymptoticStart) return (a + 0.5) * std::log(a) - a + kLogSqrt2Pi + stirling_remainder(a);
  return log_gamma_1p_by_shift(a, [](double x) { return std::log1p(x); });
}

double log_gamma_kernel_peak(double a) {
  if (a >= kAsymptoticStart) return std::log(a) / 2 - kLogSqrt2Pi - stirling_remainder(a);
  return (a + 1) * std::log(a) - a - log_gamma_1p(a);
}

DigammaGaps digamma_gaps(double k) {
  if (k >= kAsymptoticStart) return {asymptotic_log_minus_digamma(1 / k), asymptotic_trigamma_minus_reciprocal(1 / k)};
  const double r = 1 / (k + kAsymptoticStart);
  const ShiftSums<double> shift = shift_sums(k);
  return {shift.reciprocals + std::log(k * r) + asymptotic_log_minus_digamma(r),
          shift.squares + (r - 1 / k) + asymptotic_trigamma_minus_reciprocal(r)};
}

bool digamma(const double* x, size_t count, double* out) {
  return evaluate_polygamma(kernels().digamma, x, count, out, [](double at, double mirrored, double angle) {
    return at == kInfinity ? kInfinity : mirrored - kPi / std::tan(angle);
  });
}

bool trigamma(const double* x, size_t count, double* out) {
  return evaluate_polygamma(kernels().trigamma, x, count, out, [](double at, double mirrored, double angle) {
    const double cosecant = kPi / std::sin(angle);
    return at == kInfinity ? 0 : cosecant * cosecant - mirrored;
  });
}

}  // namespace uclstats
