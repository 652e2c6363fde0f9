#include "models/null_distributions.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "uclstats/special/normal.hpp"

namespace uclstats {
namespace {

#include "fit_tables.inc"

constexpr size_t kRowLength = std::size(kTails);
using Quantiles = std::array<double, kRowLength>;

constexpr size_t column_of(double tail) {
  size_t column = 0;
  while (kTails[column] != tail) ++column;
  return column;
}
constexpr size_t kCriticalColumns[] = {column_of(kSignificanceLevels[0]), column_of(kSignificanceLevels[1]),
                                       column_of(kSignificanceLevels[2])};

struct Position {
  size_t index;
  double fraction;  // of the way to the next grid point
};

// Where x lies on a grid, on the given scale. Beyond the grid it takes the nearest end.
template <size_t N, class Scale>
Position locate(const double (&grid)[N], double x, const Scale& scale) {
  const size_t index = std::upper_bound(grid + 1, grid + N - 1, x) - grid - 1;
  const double start = scale(grid[index]);
  return {index, std::clamp((scale(x) - start) / (scale(grid[index + 1]) - start), 0.0, 1.0)};
}

Position locate_size(double n) {
  return locate(kSizes, n, [](double size) { return 1 / std::sqrt(size); });
}

Quantiles blend(const double* first, const double* second, double fraction) {
  Quantiles blended;
  for (size_t i = 0; i < kRowLength; ++i) blended[i] = first[i] + fraction * (second[i] - first[i]);
  return blended;
}

Quantiles gamma_quantiles(const double* table, double n, double shape) {
  const Position size = locate_size(n), at = locate(kShapes, shape, [](double k) { return std::log(k); });
  const auto at_size = [&](size_t index) {
    const double* row = table + (index * std::size(kShapes) + at.index) * kRowLength;
    return blend(row, row + kRowLength, at.fraction);
  };
  return blend(at_size(size.index).data(), at_size(size.index + 1).data(), size.fraction);
}

// The table holds sqrt(n) D. Past its last size, that approaches its limit as 1 / (6 sqrt(n)).
Quantiles as_distances(Quantiles quantiles, double n) {
  const double per_root = 1 / std::sqrt(n);
  const double rise = std::max(0.0, 1 / std::sqrt(kSizes[std::size(kSizes) - 1]) - per_root) / 6;
  for (double& quantile : quantiles) quantile = (quantile + rise) * per_root;
  return quantiles;
}

// Past the last quantile, log p is taken as linear in the statistic raised to `tail_power`.
double p_value(double statistic, const Quantiles& quantiles, double tail_power) {
  static const Quantiles tail_scores = [] {
    Quantiles scores;
    std::transform(std::begin(kTails), std::end(kTails), scores.begin(), normal_quantile);
    return scores;
  }();
  constexpr size_t last = kRowLength - 1, anchor = kCriticalColumns[0];
  if (statistic <= quantiles[0]) return 1 - (1 - kTails[0]) * std::max(0.0, statistic) / quantiles[0];
  if (!(statistic < quantiles[last])) {
    const auto scale = [&](double x) { return std::pow(x, tail_power); };
    const double steps =
        (scale(statistic) - scale(quantiles[last])) / (scale(quantiles[last]) - scale(quantiles[anchor]));
    return kTails[last] * std::pow(kTails[last] / kTails[anchor], steps);
  }
  const size_t i = std::upper_bound(quantiles.begin(), quantiles.end(), statistic) - quantiles.begin() - 1;
  const double fraction = std::log(statistic / quantiles[i]) / std::log(quantiles[i + 1] / quantiles[i]);
  return normal_cdf(tail_scores[i] + fraction * (tail_scores[i + 1] - tail_scores[i]));
}

// The inverse of p_value, within the table.
double critical_value(double significance, const Quantiles& quantiles) {
  size_t i = 0;
  while (i + 2 < kRowLength && kTails[i + 1] >= significance) ++i;
  const double start = normal_quantile(kTails[i]);
  const double fraction = (normal_quantile(significance) - start) / (normal_quantile(kTails[i + 1]) - start);
  return quantiles[i] * std::pow(quantiles[i + 1] / quantiles[i], fraction);
}

TestResult judge(double statistic, const Quantiles& quantiles, double tail_power) {
  return {statistic,
          p_value(statistic, quantiles, tail_power),
          {quantiles[kCriticalColumns[0]], quantiles[kCriticalColumns[1]], quantiles[kCriticalColumns[2]]}};
}

}  // namespace

GammaCriticalValues gamma_critical_values(double n, double shape, double significance) {
  return {critical_value(significance, gamma_quantiles(kGammaAndersonDarling, n, shape)),
          critical_value(significance, as_distances(gamma_quantiles(kGammaKolmogorovSmirnov, n, shape), n))};
}

TestResult judge_lilliefors(double distance, double n) {
  const Position size = locate_size(n);
  const double* row = kLilliefors + size.index * kRowLength;
  return judge(distance, as_distances(blend(row, row + kRowLength, size.fraction), n), 2);
}

TestResult judge_gamma_anderson_darling(double statistic, double n, double shape) {
  return judge(statistic, gamma_quantiles(kGammaAndersonDarling, n, shape), 1);
}

TestResult judge_gamma_kolmogorov_smirnov(double distance, double n, double shape) {
  return judge(distance, as_distances(gamma_quantiles(kGammaKolmogorovSmirnov, n, shape), n), 2);
}

}  // namespace uclstats
