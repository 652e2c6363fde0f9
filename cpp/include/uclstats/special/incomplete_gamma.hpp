// The gamma distribution with unit scale: the regularised incomplete gamma functions and their inverse.
#pragma once

#include <array>
#include <vector>

namespace uclstats {

// One tail, as a multiple of the kernel x^a exp(-x) / Gamma(a), so that it cannot underflow. The kernel is also the
// density of log x.
struct GammaTail {
  bool is_upper;
  double log_kernel;
  double ratio;

  double probability() const;
  double log_lower() const;
  double log_upper() const;
};

// Holds what depends on the shape alone, for use at many points.
class GammaDistribution {
 public:
  explicit GammaDistribution(double shape);

  double shape() const { return a_; }

  // The tail that can be computed directly. x may have underflowed to 0 if log_x is right.
  GammaTail tail(double x, double log_x) const;

  // For 0 <= p <= 1. A quantile below the smallest double is 0.
  double quantile(double p) const;
  // The same from its upper tail, for 0 < q < 1.
  double upper_quantile(double q) const;
  double quantile_near(double p, double guess) const;
  // Replaces each probability by its quantile, far sooner than one at a time.
  void to_quantiles(std::vector<double>& values) const;

 private:
  static constexpr int kUniformTerms = 26;

  double lower_series(double x) const;
  double upper_fraction(double x) const;
  double upper_tail_of_small_shape(double x, double log_x) const;
  double uniform_series(double eta) const;
  double starting_quantile(double p) const;
  double solve(bool is_upper, double target, double guess) const;

  double a_;
  double log_a_;
  double log_gamma_1p_;
  double log_peak_ = 0;
  double uniform_scale_ = 0;
  std::array<double, kUniformTerms> uniform_terms_;
};

// Quantiles, each of a shape of its own and none affected by its neighbours. NaN unless the shape is from 0.004 to 1e10
// and the tail from 1e-100 to below 1.
void invert_gamma(const double* shapes, const double* tails, bool is_upper, std::size_t count, double* out);

double chi2_quantile(double p, double df);

}  // namespace uclstats
