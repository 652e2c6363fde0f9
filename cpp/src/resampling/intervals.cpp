#include "uclstats/resampling/intervals.hpp"

#include <algorithm>
#include <cmath>

#include "uclstats/base/parallel.hpp"
#include "uclstats/base/random.hpp"
#include "uclstats/base/sample.hpp"
#include "uclstats/special/normal.hpp"

namespace uclstats {
namespace {

// Under a huge offset the values' own rounding is no longer small beside their spread, and must not make ties.
constexpr double kWidestTieInStandardErrors = 1e-3;

// The sd of the draws, which lie about `centre` if that is a number. NaN if one of them is not finite.
double spread_of(const Draws& draws, double centre) {
  const double n = static_cast<double>(draws.size());
  const PowerSums sums = kernels().power_sums(draws.data(), draws.size(), centre);
  const double squares = sums.second - sums.first * (sums.first / n);
  if (squares > sums.second / 128 + 1e-280 && sums.second < 1e280) return std::sqrt(squares / (n - 1));

  double magnitude = 0;
  for (size_t i = 0; i < draws.size(); ++i) {
    if (!std::isfinite(draws[i])) return kNaN;
    magnitude = std::max(magnitude, std::abs(draws[i]));
  }
  const double unit = unit_for(magnitude), per_unit = 1 / unit;
  std::vector<double> distances(draws.size());
  for (size_t i = 0; i < draws.size(); ++i) distances[i] = draws[i] * per_unit - draws[0] * per_unit;
  return moments_of(distances).sd * unit;
}

// The normal score of the share of draws below the estimate, in which a tie counts half.
double bias_correction(const Draws& draws, double estimate, double tie) {
  const RankCounts ranks = kernels().count_ranks(draws.data(), draws.size(), estimate - tie, estimate + tie);
  return normal_quantile(static_cast<double>(ranks.below + ranks.not_above) / static_cast<double>(2 * draws.size()));
}

}  // namespace

DrawnInterval IntervalFinder::interval(Draws& draws, const DrawScale& scale, const OwnDraw& own, IntervalMethod method,
                                       double tail) {
  const double spread = spread_of(draws, own.estimate);
  if (std::isnan(spread)) return {kNaN, kNaN, kNaN};
  const double error = scale.width(spread);
  const auto at = [&](double probability) { return quantile(draws, scale, probability); };
  if (method == IntervalMethod::kPercentile) return {at(tail), at(1 - tail), error};
  if (method == IntervalMethod::kBasic) {
    const double estimate = scale(own.estimate);
    return {estimate + (estimate - at(1 - tail)), estimate + (estimate - at(tail)), error};
  }
  const double bias = bias_correction(draws, own.estimate, std::min(own.tie, kWidestTieInStandardErrors * spread));
  if (!std::isfinite(own.estimate) || !std::isfinite(bias + own.acceleration)) return {kNaN, kNaN, error};
  const auto end = [&](double shifted) { return at(normal_cdf(bias + shifted / (1 - own.acceleration * shifted))); };
  const double z = normal_quantile(tail);
  return {end(bias + z), end(bias - z), error};
}

// Linear between the order statistics: Hyndman and Fan's seventh rule.
double IntervalFinder::quantile(Draws& draws, const DrawScale& scale, double probability) {
  const double place = probability * static_cast<double>(draws.size() - 1), share = place - std::floor(place);
  const auto rank = static_cast<size_t>(place);
  const Stretch part = stretch_holding(draws, rank);
  const auto at = [&](size_t i) {
    return scale(kernels().select(part.draws, part.size, i - part.first_rank, scratch_.data()));
  };
  const double below = at(rank), above = share == 0 ? below : at(rank + 1);
  return std::min(std::max((1 - share) * below + share * above, below), above);
}

// Holds that rank and the next: a tail, cut where the first few draws suggest, or all draws if that falls short.
IntervalFinder::Stretch IntervalFinder::stretch_holding(Draws& draws, size_t rank) {
  constexpr size_t kFew = 256;
  const size_t n = draws.size();
  scratch_.resize(2 * (n + kPadding));
  const bool is_lower = 2 * rank < n;
  const size_t depth = is_lower ? rank + 2 : n - rank;
  const double expected = static_cast<double>(depth) / static_cast<double>(n) * kFew;
  const auto place = static_cast<size_t>(expected + 2 * std::sqrt(expected)) + 1;
  if (n >= 4 * kFew) {
    tail_.resize(n);
    std::copy_n(draws.data(), kFew, tail_.data());
    const double cut = kernels().select(tail_.data(), kFew, is_lower ? place : kFew - 1 - place, scratch_.data());
    const size_t size = kernels().keep_tail(draws.data(), n, cut, is_lower, tail_.data());
    if (size >= depth) return {tail_.data(), size, is_lower ? 0 : n - size};
  }
  return {draws.data(), n, 0};
}

void shuffle(Draws& draws, std::uint64_t seed) {
  Random random(seed);
  for (size_t i = draws.size() - 1; i > 0; --i) {
    checkpoint_every(1 << 20, i);
    std::swap(draws[i], draws[static_cast<size_t>(random.uniform() * static_cast<double>(i))]);
  }
}

void intervals_of(const KeptDraws& kept, IntervalMethod method, double tail, DrawnInterval* out) {
  constexpr double kNanosecondsPerDraw = 2;
  const auto work = [&](Tasks& tasks) {
    IntervalFinder finder;
    Draws draws;
    draws.resize(kept.size);
    while (const auto row = tasks.next()) {
      std::copy_n(kept.values + *row * kept.size, kept.size, draws.data());
      if (kept.may_be_sorted) shuffle(draws, 0);
      out[*row] = finder.interval(draws, {}, {kept.estimates[*row], 0, kept.accelerations[*row]}, method, tail);
    }
  };
  run_workers(threads_for(kept.workers, kNanosecondsPerDraw * static_cast<double>(kept.count * kept.size)), kept.count,
              std::cref(work));
}

}  // namespace uclstats
