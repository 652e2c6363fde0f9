#include "uclstats/trend/trends.hpp"

#include <algorithm>
#include <cmath>

#include "uclstats/base/parallel.hpp"
#include "uclstats/special/normal.hpp"
#include "uclstats/trend/kendall.hpp"
#include "uclstats/trend/slope.hpp"

namespace uclstats {
namespace {

constexpr double kNanosecondsForValue = 500;

void load(const SeriesBatch& batch, size_t index, std::vector<Observation>& series) {
  series.clear();
  for (auto at = batch.offsets[index]; at < batch.offsets[index + 1]; ++at) {
    if (std::isnan(batch.values[at]) || std::isnan(batch.times[at])) continue;
    series.push_back({batch.times[at], batch.values[at], batch.nondetect[at], batch.seasons[at]});
  }
}

double count_times(std::vector<Observation>& series) {
  std::sort(series.begin(), series.end(), [](const auto& a, const auto& b) { return a.time < b.time; });
  double count = 0;
  for (size_t at = 0; at < series.size(); ++at) count += !at || series[at].time != series[at - 1].time;
  return count;
}

// The series is in order of time already.
Seasons by_season(std::vector<Observation>& series) {
  const auto is_before = [](const auto& a, const auto& b) { return a.season < b.season; };
  if (!std::is_sorted(series.begin(), series.end(), is_before)) {
    std::stable_sort(series.begin(), series.end(), is_before);
  }
  Seasons seasons;
  for (const Observation& each : series) {
    if (seasons.empty() || seasons.back().first->season != each.season) seasons.push_back({&each, 0});
    ++seasons.back().size;
  }
  return seasons;
}

TrendRow trend_of(std::vector<Observation>& series, const TrendOptions& options, std::vector<double>& scratch) {
  TrendRow row{};
  row.n = static_cast<double>(series.size());
  for (const Observation& each : series) row.n_detects += !each.is_nondetect;
  row.n_times = count_times(series);
  const Seasons seasons = by_season(series);
  size_t n_compared = 0, longest = 0;
  for (const Season& season : seasons) {
    if (season.size < 2) continue;
    const KendallScore score = kendall_score(season);
    row.s += score.s;
    row.variance += score.variance;
    row.tau += 2 * score.s / static_cast<double>(season.size - 1);  // each season's tau, weighted by its size
    n_compared += season.size;
    longest = std::max(longest, season.size);
  }
  row.tau /= static_cast<double>(std::max<size_t>(n_compared, 1));
  row.slope = row.low = row.high = row.intercept = row.z = row.below = row.above = std::nan("");
  if (!(row.variance > 0)) return row;

  const double sd = std::sqrt(row.variance);
  row.z = (row.s - (row.s > 0) + (row.s < 0)) / sd;
  row.is_exact = series.size() <= options.most_for_exact && longest <= kMostInExactSeason;
  const Tails tails = row.is_exact ? exact_tails(seasons, row.s) : Tails{normal_cdf(row.z), normal_cdf(-row.z)};
  row.below = tails.below, row.above = tails.above;
  if (std::isnan(options.critical_z)) return row;
  const Line line = theil_sen(seasons, options.critical_z * sd, scratch);
  row.slope = line.slope, row.low = line.low, row.high = line.high, row.intercept = line.intercept;
  return row;
}

}  // namespace

void find_trends(const SeriesBatch& batch, const TrendOptions& options, TrendRow* rows) {
  const double work = kNanosecondsForValue * static_cast<double>(batch.offsets[batch.count] - batch.offsets[0]);
  run_workers(threads_for(options.workers, work), batch.count, [&](Tasks& tasks) {
    std::vector<Observation> series;
    std::vector<double> scratch;
    while (const auto index = tasks.next()) {
      load(batch, *index, series);
      rows[*index] = trend_of(series, options, scratch);
    }
  });
}

}  // namespace uclstats
