// Each model is one spread of one family, with its scale integrated out under a 1 / scale prior. It has an evidence,
// and a distribution of y = log(true mean / mean of the detects): closed forms for full data, a table with nondetects.
#include "uclstats/limits/calibrated.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "limits/censored_models.hpp"
#include "special/series.hpp"
#include "uclstats/base/roots.hpp"
#include "uclstats/special/gamma_function.hpp"
#include "uclstats/special/incomplete_gamma.hpp"
#include "uclstats/special/normal.hpp"

namespace uclstats {
namespace {

class FullGamma {
 public:
  FullGamma(const Sample& sample, double shape)
      : total_(sample.moments.n * shape), log_total_(std::log(total_.shape())) {
    log_evidence_ = sample.moments.n * (log_gamma_kernel_peak(shape) - shape * sample.log_gap) -
                    log_gamma_kernel_peak(total_.shape());
  }
  double log_integral() const { return log_evidence_; }

  UpperTail upper_tail(double y) const {
    const GammaTail tail = total_.tail(total_.shape() * std::exp(-y), log_total_ - y);
    const double density = std::exp(tail.log_kernel);
    return {tail.is_upper ? 1 - density * tail.ratio : density * tail.ratio, density};
  }

 private:
  GammaDistribution total_;
  double log_total_, log_evidence_;
};

class FullLognormal {
 public:
  FullLognormal(const Sample& sample, double sd_log) {
    const Moments& logs = sample.log_moments;
    const double ratio = logs.sd / sd_log;
    centre_ = logs.mean + sd_log * sd_log / 2;
    precision_ = std::sqrt(logs.n) / sd_log;
    log_evidence_ = -(logs.n - 1) * (std::log(sd_log) + kLogSqrt2Pi + ratio * ratio / 2) - std::log(logs.n) / 2;
  }
  double log_integral() const { return log_evidence_; }

  UpperTail upper_tail(double y) const {
    const double z = (y - centre_) * precision_, pdf = normal_pdf(z), tail = pdf * mills_ratio(std::abs(z));
    return {z > 0 ? tail : 1 - tail, pdf * precision_};
  }

 private:
  double centre_, precision_, log_evidence_;
};

// The spreads of one family: largest * exp(-(j + 1/2) step) for j = 0, 1, 2, ...
struct Lattice {
  double largest, step;
  double log_weight, tilt;  // of the prior
};

// `Group` is an array of the models that are made at once.
template <class Group>
struct Family {
  using Model = typename Group::value_type;
  static constexpr size_t kAtOnce = std::tuple_size_v<Group>;

  std::vector<Model> models;
  std::vector<double> weights;  // logs until normalised

  // Walks the lattice both ways from `start`, until the weight is `reach` below the best seen. False on a failure.
  template <class Make>
  bool explore(const Lattice& lattice, double start, double reach, double& best, const Make& make) {
    const double log_largest = std::log(lattice.largest), log_step = std::log(lattice.step);
    const double first = std::max(0.0, std::floor((log_largest - std::log(start)) / lattice.step));
    const auto log_spread_at = [&](double j) { return log_largest - (j + 0.5) * lattice.step; };
    models.reserve(48);
    weights.reserve(48);
    double first_weight = -kInfinity;
    for (const double direction : {1, -1}) {
      double previous = first_weight;
      std::optional<Group> group;
      size_t n_made = 0;
      for (double j = direction > 0 ? first : first - 1; j >= 0; j += direction) {
        if (n_made % kAtOnce == 0) {
          std::array<double, kAtOnce> spreads;
          for (size_t i = 0; i < kAtOnce; ++i) spreads[i] = std::exp(log_spread_at(std::max(0.0, j + direction * i)));
          group.emplace(make(spreads));
        }
        const double log_spread = log_spread_at(j);
        Model& model = (*group)[n_made++ % kAtOnce];
        const double weight = model.log_integral() + log_step + lattice.log_weight + lattice.tilt * log_spread;
        if (!std::isfinite(weight)) return false;
        if (j == first) first_weight = weight;
        best = std::max(best, weight);
        if (weight >= best - reach) {
          models.push_back(std::move(model));
          weights.push_back(weight);
        } else if (weight < previous) {
          break;
        }
        previous = weight;
      }
    }
    return true;
  }

  // Turns the weights into ratios to the best, sets the negligible ones to 0, and returns their sum.
  double normalise(double best, double reach) {
    double total = 0;
    for (double& weight : weights) total += weight = weight >= best - reach ? std::exp(weight - best) : 0;
    return total;
  }

  void add_upper_tail(double y, UpperTail& sum) const {
    for (size_t i = 0; i < models.size(); ++i) {
      if (weights[i] == 0) continue;
      const UpperTail tail = models[i].upper_tail(y);
      sum.probability += weights[i] * tail.probability;
      sum.density += weights[i] * tail.density;
    }
  }
};

struct Search {
  const Sample& detects;
  const CalibratedPrior& prior;
  double typical_sd_log, level, reach;

  template <class MakeGamma, class MakeLognormal>
  double quantile(const MakeGamma& make_gamma, const MakeLognormal& make_lognormal) const {
    // About one posterior sd of log spread. The lognormal mean moves faster with its spread, so it gets half.
    const double n = detects.moments.n, step = std::min(0.15, 0.7 / std::sqrt(n));
    Family<decltype(make_gamma({}))> gammas;
    Family<decltype(make_lognormal({}))> lognormals;
    double best = -kInfinity;
    const Lattice lognormal_lattice{prior.largest_sd_log, step / 2, std::log(prior.lognormal_weight),
                                    prior.lognormal_tilt};
    if (!lognormals.explore(lognormal_lattice, typical_sd_log, reach, best, make_lognormal) ||
        !gammas.explore({1 / std::sqrt(prior.smallest_shape), step, 0, 0},
                        typical_sd_log / std::sqrt(1 + typical_sd_log / 2), reach, best, make_gamma))
      return kNaN;
    const double total = gammas.normalise(best, reach) + lognormals.normalise(best, reach), alpha = 1 - level;

    const auto residual_at = [&](double y) {
      UpperTail tail{0, 0};
      gammas.add_upper_tail(y, tail);
      lognormals.add_upper_tail(y, tail);
      return Residual{std::log(alpha * total / tail.probability), tail.density / tail.probability};
    };
    const double sd_log = std::min(typical_sd_log, prior.largest_sd_log);
    const double error = sd_log * std::sqrt((1 + sd_log * sd_log / 2) / n);
    return solve_increasing(residual_at, rough_normal_quantile(level) * error, error, 1e-5);
  }
};

}  // namespace

double posterior_log_ratio(const Sample& detects, const std::vector<double>& sorted_limits, double typical_sd_log,
                           double level, const CalibratedPrior& prior) {
  // What is left out weighs about 1e-4 of the tail.
  const double reach = 9 - std::log(std::min(level, 1 - level));
  const Search search{detects, prior, typical_sd_log, level, reach};
  using One = std::array<double, 1>;
  if (sorted_limits.empty())
    return search.quantile([&](One spread) { return std::array{FullGamma(detects, 1 / (spread[0] * spread[0]))}; },
                           [&](One spread) { return std::array{FullLognormal(detects, spread[0])}; });

  const CensoredModels models(detects, sorted_limits, reach);
  return search.quantile([&](const CensoredModels::Spreads& spreads) { return models.gammas(spreads); },
                         [&](const CensoredModels::Spreads& spreads) { return models.lognormals(spreads); });
}

double model_average_limit(double posterior, double bootstrap_t, const MeanEstimate& estimate, double level) {
  return std::max(posterior, std::min(estimate.chebyshev(1 - (1 - level) / 5), bootstrap_t));
}

double survey_floor(const MeanEstimate& estimate, double n, double t, double level) {
  const double capped_error = std::min(estimate.standard_error, kLargestAllowedCv * estimate.mean / std::sqrt(n));
  return std::max(MeanEstimate{estimate.limit_at(t), capped_error}.chebyshev(level), estimate.mean);
}

}  // namespace uclstats
