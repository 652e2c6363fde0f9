#include "uclstats/resampling/sieve.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/lowest_bit.hpp"

namespace uclstats {

// With fewer values or resamples too many have to be evaluated anyway. With more, the counts outgrow the caches.
bool Sieve::serves(size_t n, size_t n_resamples) {
  return 10 <= n && n <= kLargestSievedSample && 500 <= n_resamples &&
         n_resamples <= std::min(KeyedDraws::kMostDraws, (size_t{1} << 19) / n);
}

size_t Sieve::look_at(const SievedSample& sample, std::uint64_t seed, std::optional<std::uint64_t> shuffle_key,
                      size_t n_resamples) {
  constexpr double kNegligible = 1e-10;  // its cube would be a subnormal float, which is slow
  sample_ = sample;
  resamples_.prepare(sample.n, seed, n_resamples);
  std::iota(row_of_, row_of_ + sample.n, std::uint8_t{0});
  if (shuffle_key) {
    Random random(*shuffle_key);
    for (size_t i = sample.n; i > 1; --i) std::swap(row_of_[i - 1], row_of_[(random.next() >> 32) * i >> 32]);
  }
  listed_counts_.resize(sample.n * kTile);
  const double per_sd = 1 / sample.sd, per_value = 1 / static_cast<double>(sample.n);
  float terms[3 * kLargestSievedSample];
  for (size_t i = 0; i < sample.n; ++i) {
    const double z = (sample.values[i] - sample.median) * per_sd, share = std::abs(z) < kNegligible ? 0 : z * per_value;
    float* own = terms + 3 * row_of_[i];
    own[0] = static_cast<float>(share);
    own[1] = static_cast<float>(share * z);
    own[2] = static_cast<float>(sample.look == Look::kKaplanMeier ? !sample.nondetect[i] : share * z * z);
  }
  for (KeyedDraws& keys : keys_) keys.resize(n_resamples);
  doubtful_.resize((n_resamples + kTile - 1) / kTile);
  kernels().sieve_resamples(
      {sample.look, sample.n, doubtful_.size(), static_cast<float>((sample.mean - sample.median) / sample.sd), terms,
       resamples_.tiles().data(), keys_[kMean].data(), keys_[kMinusW].data(), keys_[kMinusQ].data(), doubtful_.data()});

  std::vector<std::uint16_t>& places = shortlist_.places;
  places.clear();
  for (size_t tile = 0; tile < doubtful_.size(); ++tile) {
    for (std::uint32_t lanes = doubtful_[tile]; lanes; lanes &= lanes - 1) {
      const size_t place = tile * kTile + lowest_bit(lanes);
      if (place < n_resamples) places.push_back(static_cast<std::uint16_t>(place));
    }
  }
  const size_t n_degenerate = evaluate_shortlist();
  for (size_t i = 0; i < places.size(); ++i) {
    keys_[kMinusW].data()[places[i]] = exact_key(kMinusW, exact_[kMinusW][i]);
    if (sample.look == Look::kStudentized) keys_[kMinusQ].data()[places[i]] = exact_key(kMinusQ, exact_[kMinusQ][i]);
  }
  return n_degenerate;
}

size_t Sieve::evaluate_shortlist() {
  const std::vector<std::uint16_t>& places = shortlist_.places;
  for (std::vector<double>& values : exact_)
    if (values.size() < places.size() + kTile) values.resize(places.size() + kTile);
  std::uint8_t* const listed = listed_counts_.data();
  const size_t n = sample_.n;
  size_t n_degenerate = 0;
  for (size_t start = 0; start < places.size(); start += kTile) {
    const size_t lanes = std::min(kTile, places.size() - start);
    for (size_t lane = 0; lane < lanes; ++lane) {
      const std::uint8_t* counts = resamples_.counts(places[start + lane]);
      for (size_t i = 0; i < n; ++i) listed[i * kTile + lane] = counts[row_of_[i] * kTile];
    }
    n_degenerate += sample_.exact->evaluate(listed, lanes,
                                            {&exact_[kMean][start], &exact_[kMinusW][start], &exact_[kMinusQ][start]});
  }
  for (const Statistic statistic : {kMinusW, kMinusQ})
    for (size_t i = 0; i < places.size(); ++i) exact_[statistic][i] = -exact_[statistic][i];
  return n_degenerate;
}

double Sieve::variance_of_means() {
  double by_row[kLargestSievedSample];
  for (size_t i = 0; i < sample_.n; ++i) by_row[row_of_[i]] = sample_.values[i];
  return resamples_.variance_of_means(by_row);
}

Key Sieve::exact_key(Statistic statistic, double value) const {
  const double root_n = std::sqrt(static_cast<double>(sample_.n));
  const double z = statistic == kMean                   ? root_n * (value - sample_.mean) / sample_.sd
                   : sample_.look == Look::kKaplanMeier ? value
                                                        : root_n * value;
  return key_of(static_cast<float>(std::clamp<double>(kKeyCentre + z, kKeyCentre / 2, 1e30)));
}

double Sieve::order_statistic(Statistic statistic, size_t rank) {
  const int median = key_of(kKeyCentre), sd = key_of(kKeyCentre + 1) - median;
  keys_[statistic].near_rank(rank, statistic == kMinusQ ? key_slack_of_q(sample_.n) : 1, median, sd, shortlist_);
  evaluate_shortlist();
  const auto first = exact_[statistic].begin(), wanted = first + (rank - shortlist_.n_lower);
  std::nth_element(first, wanted, first + shortlist_.places.size());
  return *wanted;
}

RankCounts Sieve::rank_of_sample(double tie) {
  const double low = sample_.mean - tie, high = sample_.mean + tie;
  keys_[kMean].between(exact_key(kMean, low) - 1, exact_key(kMean, high) + 1, shortlist_);
  evaluate_shortlist();
  const RankCounts listed = kernels().count_ranks(exact_[kMean].data(), shortlist_.places.size(), low, high);
  return {shortlist_.n_lower + listed.below, shortlist_.n_lower + listed.not_above};
}

}  // namespace uclstats
