#include "uclstats/trend/slope.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>

#include "uclstats/base/parallel.hpp"

namespace uclstats {
namespace {

constexpr double kUnbounded = std::numeric_limits<double>::infinity();

// Two ranks, counted from 1, for each of the slope, its lower end and its upper end.
using Ranks = std::array<double, 6>;

// As a trial slope rises past a pair's own, S of the residuals falls: by 2 for two detects, and by 1 for a detect and a
// nondetect. So among both kinds a pair of detects counts twice.
template <class Visit>
void each_slope(const Seasons& seasons, bool is_censored, const Visit& visit) {
  for (const Season& season : seasons) {
    for (size_t i = 0, later = 0; i < season.size; ++i) {
      checkpoint_every(256, i);
      while (later < season.size && season[later].time <= season[i].time) ++later;
      for (size_t j = later; j < season.size; ++j) {
        const double slope = (season[j].value - season[i].value) / (season[j].time - season[i].time) + 0.0;
        if (!is_censored || !season[j].is_nondetect) visit(slope);
        if (is_censored && !season[i].is_nondetect) visit(slope);
      }
    }
  }
}

// `rising` is S under a trial slope below them all.
struct Counts {
  double slopes = 0, rising = 0;
  bool is_censored = false;
};

Counts count_slopes(const Seasons& seasons) {
  Counts counts;
  double falling = 0;
  for (const Season& season : seasons) {
    size_t earlier = 0, later = 0;
    for (size_t at = 0; at < season.size; ++at) {
      while (season[earlier].time < season[at].time) ++earlier;
      while (later < season.size && season[later].time <= season[at].time) ++later;
      counts.is_censored |= season[at].is_nondetect;
      if (season[at].is_nondetect) continue;
      counts.rising += static_cast<double>(earlier);
      falling += static_cast<double>(season.size - later);
    }
  }
  counts.slopes = counts.is_censored ? counts.rising + falling : counts.rising;
  return counts;
}

Ranks select_in_memory(const Seasons& seasons, const Counts& counts, const Ranks& ranks, std::vector<double>& slopes) {
  slopes.resize(static_cast<size_t>(counts.slopes));
  double* next = slopes.data();
  each_slope(seasons, counts.is_censored, [&](double slope) { *next++ = slope; });
  std::array<size_t, 6> order{0, 1, 2, 3, 4, 5};
  std::sort(order.begin(), order.end(), [&](size_t a, size_t b) { return ranks[a] < ranks[b]; });
  Ranks found{};
  auto unsorted = slopes.begin();
  for (const size_t which : order) {
    const auto wanted = slopes.begin() + static_cast<std::ptrdiff_t>(ranks[which]) - 1;
    if (wanted == unsorted) std::iter_swap(wanted, std::min_element(unsorted, slopes.end()));
    if (wanted > unsorted) std::nth_element(unsorted, wanted, slopes.end());
    found[which] = *wanted;
    unsorted = wanted + 1;
  }
  return found;
}

// Integers in the order of the doubles.
std::uint64_t key_of(double value) {
  std::uint64_t bits;
  std::memcpy(&bits, &value, sizeof bits);
  return bits >> 63 ? ~bits : bits | std::uint64_t{1} << 63;
}

double value_of(std::uint64_t key) {
  const std::uint64_t bits = key >> 63 ? key & ~(std::uint64_t{1} << 63) : ~key;
  double value;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

// Each pass over the pairs settles 16 more bits of every wanted slope.
Ranks select_in_passes(const Seasons& seasons, const Counts& counts, Ranks ranks) {
  constexpr size_t kDigits = 1 << 16;
  std::array<std::uint64_t, 6> settled{};
  for (int shift = 48; shift >= 0; shift -= 16) {
    std::vector<std::uint64_t> tally(settled.size() * kDigits);
    each_slope(seasons, counts.is_censored, [&](double slope) {
      const std::uint64_t digits = key_of(slope) >> shift;
      for (size_t which = 0; which < settled.size(); ++which) {
        if (digits / kDigits == settled[which]) ++tally[which * kDigits + digits % kDigits];
      }
    });
    for (size_t which = 0; which < settled.size(); ++which) {
      size_t digit = 0;
      for (double count; ranks[which] > (count = static_cast<double>(tally[which * kDigits + digit])); ++digit) {
        ranks[which] -= count;
      }
      settled[which] = settled[which] * kDigits + digit;
    }
  }
  std::transform(settled.begin(), settled.end(), ranks.begin(), value_of);
  return ranks;
}

double median(std::vector<double>& values) {
  std::sort(values.begin(), values.end());
  return values[(values.size() - 1) / 2] / 2 + values[values.size() / 2] / 2;
}

// From the top down, the value at which no more than half is left below. NaN if that is among the lowest limits.
double kaplan_meier_median(std::vector<Observation>& residuals) {
  std::sort(residuals.begin(), residuals.end(), is_lower);
  double share_below = 1;
  for (size_t count = residuals.size(); count; --count) {
    if (residuals[count - 1].is_nondetect) continue;
    share_below *= 1 - 1 / static_cast<double>(count);
    if (share_below < 0.5 - 1e-12) return residuals[count - 1].value;
  }
  return std::nan("");
}

double intercept_of(const Seasons& seasons, double slope, bool is_censored) {
  std::vector<Observation> all(seasons.front().first, seasons.back().first + seasons.back().size);
  if (is_censored) {
    for (Observation& each : all) each.value -= slope * each.time;
    return kaplan_meier_median(all);
  }
  std::vector<double> values, times;
  for (const Observation& each : all) values.push_back(each.value), times.push_back(each.time);
  return median(values) - slope * median(times);
}

}  // namespace

Line theil_sen(const Seasons& seasons, double critical_s, std::vector<double>& scratch, size_t most_kept) {
  const Counts counts = count_slopes(seasons);
  if (!counts.slopes) return {std::nan(""), -kUnbounded, kUnbounded, std::nan("")};
  const double m = counts.rising;
  const std::array<double, 3> places =
      counts.is_censored ? std::array{m + 0.5, std::floor(m - critical_s), std::ceil(m + critical_s) + 1}
                         : std::array{(m + 1) / 2, (m - critical_s) / 2, (m + critical_s) / 2 + 1};
  Ranks ranks;
  for (size_t at = 0; at < places.size(); ++at) {
    ranks[2 * at] = std::clamp(std::floor(places[at]), 1.0, counts.slopes);
    ranks[2 * at + 1] = std::clamp(std::ceil(places[at]), 1.0, counts.slopes);
  }
  const Ranks found = counts.slopes <= static_cast<double>(most_kept)
                          ? select_in_memory(seasons, counts, ranks, scratch)
                          : select_in_passes(seasons, counts, ranks);
  const auto slope_at = [&](size_t at) {
    if (places[at] < 1 || places[at] > counts.slopes) return places[at] < 1 ? -kUnbounded : kUnbounded;
    const double low = found[2 * at], high = found[2 * at + 1];
    return low == high ? low : low + (places[at] - ranks[2 * at]) * (high - low);
  };
  const double slope = slope_at(0);
  return {slope, slope_at(1), slope_at(2),
          std::isfinite(slope) ? intercept_of(seasons, slope, counts.is_censored) : std::nan("")};
}

}  // namespace uclstats
