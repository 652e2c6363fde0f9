// The quick ways to S and to the slope, against the obvious ones.
#include <algorithm>

#include "check.hpp"
#include "uclstats/base/random.hpp"
#include "uclstats/trend/kendall.hpp"
#include "uclstats/trend/slope.hpp"

using namespace uclstats;

namespace {

// With tied values, shared dates, and nondetects if `is_censored`.
std::vector<Observation> rough_series(size_t n, bool is_censored) {
  Random random(n);
  std::vector<Observation> series;
  for (size_t at = 0; at < n; ++at) {
    const double value = static_cast<double>(random.next() % 7);
    series.push_back({static_cast<double>(2 * at / 3), value, is_censored && random.next() % 3 == 0, 0});
  }
  return series;
}

double plain_s(const std::vector<Observation>& series, const std::vector<size_t>& order) {
  double s = 0;
  for (size_t i = 0; i < series.size(); ++i) {
    for (size_t j = 0; j < series.size(); ++j) {
      const Observation &high = series[order[i]], &low = series[order[j]];
      const bool is_above = !high.is_nondetect && (low.is_nondetect ? low.value <= high.value : low.value < high.value);
      s += is_above * ((series[i].time > series[j].time) - (series[i].time < series[j].time));
    }
  }
  return s;
}

}  // namespace

TEST(kendall_agrees_with_every_permutation) {
  for (const bool is_censored : {false, true}) {
    const std::vector<Observation> series = rough_series(7, is_censored);
    std::vector<size_t> order{0, 1, 2, 3, 4, 5, 6};
    const double observed = plain_s(series, order);
    double count = 0, squares = 0, at_least = 0;
    do {
      const double s = plain_s(series, order);
      count += 1, squares += s * s, at_least += s >= observed;
    } while (std::next_permutation(order.begin(), order.end()));
    const Season season{series.data(), series.size()};
    CHECK(kendall_score(season).s == observed);
    CHECK(is_close(kendall_score(season).variance, squares / count, 1e-12));
    CHECK(is_close(exact_tails({season}, observed).above, at_least / count, 1e-12));
  }
}

TEST(slopes_counted_in_passes_are_those_kept_in_memory) {
  std::vector<double> scratch;
  for (const bool is_censored : {false, true}) {
    const std::vector<Observation> series = rough_series(40, is_censored);
    const Seasons seasons{{series.data(), 25}, {series.data() + 25, 15}};
    const Line kept = theil_sen(seasons, 90.5, scratch), counted = theil_sen(seasons, 90.5, scratch, 0);
    CHECK(kept.low < kept.high);
    CHECK(kept.slope == counted.slope && kept.low == counted.low && kept.high == counted.high);
  }
}
