#include "uclstats/trend/kendall.hpp"

#include <algorithm>
#include <bitset>
#include <numeric>

#include "uclstats/base/parallel.hpp"

namespace uclstats {
namespace {

// Counts by rank, with sums over the lower ranks (Fenwick's tree).
class RankCounts {
 public:
  explicit RankCounts(size_t n_ranks) : sums_(n_ranks + 1) {}
  void add(size_t rank) {
    for (size_t at = rank + 1; at < sums_.size(); at += at & (0 - at)) ++sums_[at];
    ++total_;
  }
  double below(size_t rank) const {
    size_t count = 0;
    for (size_t at = rank; at; at &= at - 1) count += sums_[at];
    return static_cast<double>(count);
  }
  double above(size_t rank) const { return static_cast<double>(total_) - below(rank + 1); }

 private:
  std::vector<size_t> sums_;
  size_t total_ = 0;
};

// Of the scores of ordered pairs: the sum of their squares, and that of the squares of each observation's sum.
struct Squares {
  double of_pairs = 0, of_sums = 0;

  void add(double n_alike, double n_below, double n_above) {
    of_pairs += n_alike * (n_below + n_above);
    of_sums += n_alike * (n_below - n_above) * (n_below - n_above);
  }
  double of_triples() const { return of_sums - of_pairs; }
};

size_t end_of_date(const Season& season, size_t start) {
  size_t end = start + 1;
  while (end < season.size && season[end].time == season[start].time) ++end;
  return end;
}

// Equal values share a rank.
std::vector<size_t> ranks_of(const Season& season) {
  std::vector<size_t> order(season.size), ranks(season.size);
  std::iota(order.begin(), order.end(), size_t{0});
  std::sort(order.begin(), order.end(), [&](size_t a, size_t b) { return is_lower(season[a], season[b]); });
  for (size_t at = 1; at < season.size; ++at) {
    ranks[order[at]] = ranks[order[at - 1]] + is_lower(season[order[at - 1]], season[order[at]]);
  }
  return ranks;
}

int pair_score(const Observation& earlier, const Observation& later) {
  return (!later.is_nondetect && is_lower(earlier, later)) - (!earlier.is_nondetect && is_lower(later, earlier));
}

// The number of ways to each S, from -pairs to +pairs. Dates are filled in turn, and all that matters of the earlier
// ones is which observations they took.
std::vector<double> ways_to_each_s(const Season& season) {
  using Subset = std::bitset<kMostInExactSeason>;
  const size_t n = season.size, pairs = n * (n - 1) / 2, width = 2 * pairs + 1, all = (size_t{1} << n) - 1;
  std::vector<Subset> lower(n), higher(n);
  std::vector<size_t> sharing_date(n + 1);
  for (size_t j = 0; j < n; ++j) {
    for (size_t i = 0; i < n; ++i) {
      lower[j][i] = pair_score(season[i], season[j]) > 0;
      higher[j][i] = pair_score(season[i], season[j]) < 0;
    }
  }
  for (size_t start = 0; start < n; start += sharing_date[start]) {
    sharing_date[start] = end_of_date(season, start) - start;
  }
  std::vector<double> ways((all + 1) * width);
  ways[pairs] = 1;
  for (size_t placed = 0; placed < all; ++placed) {
    const size_t n_placed = Subset(placed).count(), reach = n_placed * (n_placed - 1) / 2, rest = all & ~placed;
    for (size_t next = sharing_date[n_placed] ? rest : 0; next; next = (next - 1) & rest) {
      if (Subset(next).count() != sharing_date[n_placed]) continue;
      size_t target = (placed | next) * width;
      for (size_t j = 0; j < n; ++j) {
        if (next >> j & 1) target += (lower[j] & Subset(placed)).count() - (higher[j] & Subset(placed)).count();
      }
      for (size_t s = pairs - reach; s <= pairs + reach; ++s) ways[target + s] += ways[placed * width + s];
    }
  }
  return {ways.end() - static_cast<std::ptrdiff_t>(width), ways.end()};
}

}  // namespace

KendallScore kendall_score(const Season& season) {
  const std::vector<size_t> ranks = ranks_of(season);
  const double n = static_cast<double>(season.size);
  RankCounts all(season.size), detects(season.size);
  const auto surely_below = [&](size_t at) { return season[at].is_nondetect ? 0 : all.below(ranks[at]); };
  KendallScore score;
  Squares of_values, of_times;
  for (size_t start = 0, end; start < season.size; start = end) {
    end = end_of_date(season, start);
    for (size_t at = start; at < end; ++at) score.s += surely_below(at) - detects.above(ranks[at]);
    for (size_t at = start; at < end; ++at) {
      all.add(ranks[at]);
      if (!season[at].is_nondetect) detects.add(ranks[at]);
    }
    of_times.add(static_cast<double>(end - start), static_cast<double>(start), n - static_cast<double>(end));
  }
  for (size_t at = 0; at < season.size; ++at) of_values.add(1, surely_below(at), detects.above(ranks[at]));
  if (n > 1) score.variance = of_values.of_pairs * of_times.of_pairs / (2 * n * (n - 1));
  if (n > 2) score.variance += of_values.of_triples() * of_times.of_triples() / (n * (n - 1) * (n - 2));
  return score;
}

Tails exact_tails(const Seasons& seasons, double s) {
  std::vector<double> chances{1};
  for (const Season& season : seasons) {
    checkpoint();
    const std::vector<double> ways = ways_to_each_s(season);
    const double total = std::accumulate(ways.begin(), ways.end(), 0.0);
    std::vector<double> of_sum(chances.size() + ways.size() - 1);
    for (size_t a = 0; a < chances.size(); ++a) {
      for (size_t b = 0; b < ways.size(); ++b) of_sum[a + b] += chances[a] * ways[b] / total;
    }
    chances = std::move(of_sum);
  }
  const auto observed = chances.begin() + static_cast<std::ptrdiff_t>(static_cast<double>(chances.size() / 2) + s);
  return {std::min(std::accumulate(chances.begin(), observed + 1, 0.0), 1.0),
          std::min(std::accumulate(observed, chances.end(), 0.0), 1.0)};
}

}  // namespace uclstats
