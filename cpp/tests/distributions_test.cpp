// The kernels for distributions against the standard library and the scalar functions.
#include "check.hpp"
#include "kernel_sets.hpp"
#include "uclstats/special/incomplete_gamma.hpp"
#include "uclstats/special/normal.hpp"

using namespace uclstats;

namespace {

std::vector<double> evenly(double from, double to, size_t n) {
  std::vector<double> x(n);
  for (size_t i = 0; i < n; ++i) x[i] = from + (to - from) * i / (n - 1);
  return x;
}

}  // namespace

TEST(normal_quantiles_invert_the_error_function) {
  for_each_set([](const Kernels& set) {
    const std::vector<double> z = evenly(-35, 1.75, 148);
    std::vector<double> p;
    for (const double value : z) p.push_back(normal_cdf(value));
    set.normal_quantiles(p.data(), p.size(), p.data());
    for (size_t i = 0; i < p.size(); ++i) CHECK(std::abs(p[i] - z[i]) < 4e-15 * (1 + std::abs(z[i])));
  });
}

TEST(gamma_quantiles_match_the_scalar_ones) {
  for_each_set([](const Kernels& set) {
    std::vector<double> p = evenly(0.001, 0.998, 43);
    p.insert(p.end(), {1e-6, 1e-9, 0.9999});
    for (const double shape : {0.05, 0.11, 0.4, 1.0, 2.7, 12.0, 45.0, kLargestSeriesShape}) {
      std::vector<double> found(p.size());
      set.gamma_quantiles(shape, std::lgamma(shape + 1), p.data(), p.size(), found.data());
      for (size_t i = 0; i < p.size(); ++i)
        CHECK(i + 2 < p.size() ? is_close(found[i], GammaDistribution(shape).quantile(p[i]), 5e-12)
                               : std::isnan(found[i]));
    }
  });
}

TEST(quantiles_of_mixed_shapes_match_the_scalar_ones) {
  std::vector<double> shapes{kNaN, -1, 2, 2, kInfinity}, tails{0.5, 0.5, 0, kNaN, 0.5};
  const size_t n_refused = shapes.size();
  for (double shape = 0.004; shape < 1e10; shape *= 1.37) {
    for (const double tail : {1e-100, 1e-9, 0.004, 0.02, 0.3, 0.5, 0.8, 0.994, 1 - 1e-12}) {
      shapes.push_back(shape);
      tails.push_back(tail);
    }
  }
  for (const bool is_upper : {false, true}) {
    std::vector<double> found(shapes.size());
    invert_gamma(shapes.data(), tails.data(), is_upper, shapes.size(), found.data());
    for (size_t i = 0; i < n_refused; ++i) CHECK(std::isnan(found[i]));
    for (size_t i = n_refused; i < shapes.size(); ++i) {
      const GammaDistribution gamma(shapes[i]);
      CHECK(is_close(found[i], is_upper ? gamma.upper_quantile(tails[i]) : gamma.quantile(tails[i]), 5e-13));
    }
  }
}
