#include "uclstats/special/incomplete_gamma.hpp"

#include <algorithm>
#include <cmath>

#include "special/series.hpp"
#include "uclstats/base/constants.hpp"
#include "uclstats/base/parallel.hpp"
#include "uclstats/kernels/kernels.hpp"
#include "uclstats/special/gamma_function.hpp"
#include "uclstats/special/normal.hpp"

namespace uclstats {

double GammaTail::probability() const { return std::exp(log_kernel) * ratio; }
double GammaTail::log_lower() const { return is_upper ? std::log1p(-probability()) : log_kernel + std::log(ratio); }
double GammaTail::log_upper() const { return is_upper ? log_kernel + std::log(ratio) : std::log1p(-probability()); }

GammaDistribution::GammaDistribution(double shape)
    : a_(shape), log_a_(std::log(shape)), log_gamma_1p_(log_gamma_1p(shape)) {
  if (a_ < kUniformShape) return;
  log_peak_ = log_gamma_kernel_peak(a_);
  // The backward recurrence of Gil, Segura and Temme (2012), which needs no table of coefficients.
  const double reciprocal = 1 / a_;
  for (int n = kUniformTerms - 1; n >= 0; --n)
    uniform_terms_[n] =
        kEtaSeries.terms[n + 1] + (n + 2 < kUniformTerms ? (n + 2) * reciprocal * uniform_terms_[n + 2] : 0);
  uniform_scale_ = (1 + uniform_terms_[1] * reciprocal) / std::sqrt(a_);
}

// The sum of x^k / (a (a + 1) ... (a + k)), kept as a fraction so that the loop does not divide.
double GammaDistribution::lower_series(double x) const {
  const double unit = 1 / (a_ + 1), step = x * unit;
  double numerator = 1, denominator = 1, power = 1, k = a_;
  do {
    for (int repeat = 0; repeat < 4; ++repeat) {
      const double factor = (k += 1) * unit;
      power *= step;
      numerator = numerator * factor + power;
      denominator *= factor;
    }
  } while (power > numerator * (kEpsilon / 4));
  return numerator / (denominator * a_);
}

// Legendre's continued fraction, by its convergents; `gap` is the difference of the last two, cross-multiplied.
double GammaDistribution::upper_fraction(double x) const {
  const double unit = 1 / (x + 1 - a_);
  double numerator = 1, denominator = 1, older_numerator = 0, older_denominator = 1, gap = 1;
  for (double k = 1; std::abs(gap) > std::abs(numerator * older_denominator) * (kEpsilon / 4); ++k) {
    const double partial = (k * unit) * ((a_ - k) * unit), link = 1 + 2 * k * unit;
    const double next_numerator = link * numerator + partial * older_numerator;
    const double next_denominator = link * denominator + partial * older_denominator;
    older_numerator = numerator;
    older_denominator = denominator;
    numerator = next_numerator;
    denominator = next_denominator;
    gap *= partial;
  }
  return unit * numerator / denominator;
}

// With a small shape the lower tail is near 1 even at small x, so the upper one needs a series of its own.
double GammaDistribution::upper_tail_of_small_shape(double x, double log_x) const {
  double sum = 0, term = 1;
  for (double k = 1; std::abs(term) > std::abs(sum) * kEpsilon; ++k) {
    term *= -x / k;
    sum += term / (a_ + k);
  }
  const double leading_minus_1 = std::expm1(a_ * log_x - log_gamma_1p_);
  return -leading_minus_1 - (leading_minus_1 + 1) * a_ * sum;
}

double GammaDistribution::uniform_series(double eta) const {
  const double square = eta * eta;
  double even = 0, odd = 0;
  for (int n = kUniformTerms - 2; n >= 0; n -= 2) {
    even = even * square + uniform_terms_[n];
    odd = odd * square + uniform_terms_[n + 1];
  }
  return even + eta * odd;
}

GammaTail GammaDistribution::tail(double x, double log_x) const {
  if (x == kInfinity) return {true, -kInfinity, 0};
  if (a_ >= kUniformShape) {
    const double excess = (x - a_) / a_;
    const double gap = excess > -0.9 ? x_minus_log1p(excess) : excess - (log_x - log_a_);
    const double log_kernel = log_peak_ - a_ * gap;
    const bool is_upper = excess > 0;
    if (gap > 0.5) return {is_upper, log_kernel, is_upper ? upper_fraction(x) : lower_series(x)};
    const double correction = uniform_series(std::copysign(std::sqrt(2 * gap), excess)) / a_;
    const double normal_part = uniform_scale_ * mills_ratio(std::sqrt(2 * a_ * gap));
    return {is_upper, log_kernel, normal_part + (is_upper ? correction : -correction)};
  }
  const double log_leading = a_ * log_x - log_gamma_1p_, log_kernel = log_leading - x + log_a_;
  if (x >= std::max(2.5, a_ + 1 + 1.5 * std::sqrt(a_))) return {true, log_kernel, upper_fraction(x)};
  if (a_ < 0.5 && log_leading > -0.1)
    return {true, log_kernel, upper_tail_of_small_shape(x, log_x) * std::exp(-log_kernel)};
  return {false, log_kernel, lower_series(x)};
}

double GammaDistribution::starting_quantile(double p) const {
  if (a_ < 1 && p > 0.5) {
    const double far = -std::log1p(-p) + log_a_ - log_gamma_1p_;  // the upper tail is near x^(a-1) exp(-x) / Gamma(a)
    if (far > 1.2) return far - (1 - a_) * std::log(far + 0.5 - a_ / 2);
  }
  const double near = std::exp((std::log(p) + log_gamma_1p_) / a_), share = near / (a_ + 1);
  if (a_ < 1 || share < 0.25) return near * (1 + share * (1 + share * (3 * a_ + 5) / (2 * a_ + 4)));
  const double spread = 1 / (3 * std::sqrt(a_));  // Wilson and Hilferty's cube root
  const double root = 1 + spread * (rough_normal_quantile(p) - spread);
  return std::max(near, a_ * root * root * root);
}

double GammaDistribution::quantile(double p) const {
  if (p == 0) return 0;
  if (p == 1) return kInfinity;
  if (a_ > 1e20) return a_ + std::sqrt(a_) * normal_quantile(p);  // the next term is below the rounding error
  return quantile_near(p, starting_quantile(p));
}

double GammaDistribution::upper_quantile(double q) const {
  return q < 0.5 ? solve(true, q, starting_quantile(1 - std::max(q, 1e-15))) : quantile(1 - q);
}

double GammaDistribution::quantile_near(double p, double guess) const {
  return p > 0.5 ? solve(true, 1 - p, guess) : solve(false, p, guess);
}

// Halley's method on the logarithm of the smaller tail, which is concave in log x.
double GammaDistribution::solve(bool is_upper, double target, double x) const {
  if (x < 1e-300) return x;  // only the leading term of the series can give such a guess, and there it is exact
  for (int iteration = 0; iteration < 100; ++iteration) {
    const GammaTail at = tail(x, std::log(x));
    double residual, ratio = at.ratio;
    if (at.is_upper == is_upper && target < 1e-250) {
      residual = at.log_kernel + std::log(ratio) - std::log(target);
    } else if (at.is_upper == is_upper) {
      residual = at.log_kernel + std::log(ratio / target);
    } else {
      const double kernel = std::exp(at.log_kernel), probability = 1 - kernel * ratio;
      residual = std::log(probability / target);
      ratio = probability / kernel;
    }
    const double newton = is_upper ? residual * ratio : -residual * ratio;
    const double bend = newton * (a_ - x) + residual;  // the step times f'' / f'
    const double step = newton / (1 + std::clamp(bend / 2, -0.5, 1.0));
    if (std::abs(residual) < 2e-5 && std::abs(step) < 2e-5) return x + x * step * (1 + step / 2 * (1 + step / 3));
    if (std::abs(step) < 1e-14) return x + x * step;
    x *= std::exp(std::clamp(step, -30.0, 1.0));
  }
  return kNaN;
}

void GammaDistribution::to_quantiles(std::vector<double>& values) const {
  constexpr size_t kAtOnce = 128;
  const bool has_kernel = 0.05 <= a_ && a_ <= kLargestSeriesShape;
  for (size_t start = 0; start < values.size(); start += kAtOnce) {
    checkpoint_every(128, start / kAtOnce);
    const size_t n = std::min(kAtOnce, values.size() - start);
    double found[kAtOnce], *p = &values[start];
    if (has_kernel) kernels().gamma_quantiles(a_, log_gamma_1p_, p, n, found);
    for (size_t i = 0; i < n; ++i) p[i] = has_kernel && !std::isnan(found[i]) ? found[i] : quantile(p[i]);
  }
}

void invert_gamma(const double* shapes, const double* tails, bool is_upper, size_t count, double* out) {
  constexpr size_t kAtOnce = 256;
  for (size_t start = 0; start < count; start += kAtOnce) {
    const size_t end = std::min(count, start + kAtOnce);
    const auto is_ordinary = [&](size_t i) {
      return (shapes[i] >= 0.004) & (shapes[i] <= 1e10) & (tails[i] >= 1e-100) & (tails[i] < 1);
    };
    std::fill(out + start, out + end, kNaN);
    for (const bool is_large : {false, true}) {
      double shape[kAtOnce], tail[kAtOnce], found[kAtOnce];
      size_t places[kAtOnce], n = 0;
      for (size_t i = start; i < end; ++i) {
        shape[n] = shapes[i], tail[n] = tails[i], places[n] = i;
        n += is_ordinary(i) & ((shapes[i] >= kUniformShape) == is_large);
      }
      (is_large ? kernels().invert_large_gamma : kernels().invert_small_gamma)(shape, tail, is_upper, n, found);
      for (size_t k = 0; k < n; ++k) {
        if (std::isnan(found[k])) {
          const GammaDistribution gamma(shape[k]);
          found[k] = is_upper ? gamma.upper_quantile(tail[k]) : gamma.quantile(tail[k]);
        }
        out[places[k]] = found[k];
      }
    }
  }
}

double chi2_quantile(double p, double df) { return 2 * GammaDistribution(df / 2).quantile(p); }

}  // namespace uclstats
