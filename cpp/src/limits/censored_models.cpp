#include "limits/censored_models.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "uclstats/kernels/kernels.hpp"
#include "uclstats/special/gamma_function.hpp"
#include "uclstats/special/incomplete_gamma.hpp"

namespace uclstats {
namespace {

// One lane of the kernel gamma_log_densities, for any shape and limit.
void gamma_log_density(const ModelLanes& models, const GammaDistribution& distribution, double y, size_t lane,
                       LogDensities& out) {
  const double shape = distribution.shape(), total = models.n_detects * shape;
  const double excess = std::expm1(-y), gap = std::abs(y) < 0.2 ? x_minus_log1p(excess) : excess + y;
  double value = models.constant[lane] - total * gap, slope = total * excess, bend = total * std::exp(-y);
  for (size_t i = 0; i < models.n_limits; ++i) {
    const double count = models.counts[i], x = shape * std::exp(models.log_limits[i] - y);
    const GammaTail tail = distribution.tail(x, models.log_shape[lane] + models.log_limits[i] - y);
    const double log_below = tail.log_lower();
    const double pull = tail.is_upper ? std::exp(tail.log_kernel - log_below) : 1 / tail.ratio;
    value += count * log_below;
    slope -= count * pull;
    if (pull > 0) bend += count * pull * std::clamp(x + pull - shape, 0.0, x);
  }
  out.value[lane] = value, out.slope[lane] = slope, out.bend[lane] = bend;
}

// Each model has a lane for each direction.
void set(double* lanes, size_t model, double value) { lanes[model] = lanes[kModelsAtOnce + model] = value; }

}  // namespace

CensoredModels::CensoredModels(const Sample& detects, const std::vector<double>& sorted_limits, double reach)
    : detects_(detects), reach_(reach) {
  for (const auto& [limit, count] : distinct_limits(sorted_limits)) {
    log_limits_.push_back(std::log(limit) - std::log(detects.centre));
    counts_.push_back(count);
  }
}

ModelLanes CensoredModels::lanes() const {
  return {detects_.moments.n, log_limits_.data(), counts_.data(), counts_.size(), {}, {}, {}, {}, {}};
}

LogConcaveDensity::Group CensoredModels::gammas(const Spreads& spreads) const {
  ModelLanes models = lanes();
  for (size_t i = 0; i < kModelsAtOnce; ++i) {
    const double shape = 1 / (spreads[i] * spreads[i]);
    set(models.parameter, i, shape);
    set(models.constant, i, models.n_detects * (log_gamma_kernel_peak(shape) - shape * detects_.log_gap));
    set(models.log_shape, i, std::log(shape));
    set(models.log_gamma_1p, i, log_gamma_1p(shape));
  }
  std::optional<GammaDistribution> distributions[kModelsAtOnce];
  const auto evaluate = [&](const double* y, size_t n_lanes, LogDensities& out) {
    kernels().gamma_log_densities(models, y, n_lanes, out);
    for (size_t lane = 0; lane < n_lanes; ++lane) {
      if (!std::isnan(out.value[lane]) || std::isnan(y[lane])) continue;
      std::optional<GammaDistribution>& distribution = distributions[lane % kModelsAtOnce];
      if (!distribution) distribution.emplace(models.parameter[lane]);
      gamma_log_density(models, *distribution, y[lane], lane, out);
    }
  };
  return LogConcaveDensity::tabulate(std::cref(evaluate), models.centre, reach_);
}

LogConcaveDensity::Group CensoredModels::lognormals(const Spreads& spreads) const {
  const Moments& logs = detects_.log_moments;
  ModelLanes models = lanes();
  for (size_t i = 0; i < kModelsAtOnce; ++i) {
    const double sd = spreads[i], variance = sd * sd;
    set(models.parameter, i, sd);
    set(models.constant, i, -logs.n * (std::log(sd) + kLogSqrt2Pi) - (logs.n - 1) * logs.sd * logs.sd / (2 * variance));
    set(models.centre, i, logs.mean + variance / 2);
  }
  const auto evaluate = [&](const double* y, size_t n_lanes, LogDensities& out) {
    kernels().lognormal_log_densities(models, y, n_lanes, out);
  };
  return LogConcaveDensity::tabulate(std::cref(evaluate), models.centre, reach_);
}

}  // namespace uclstats
