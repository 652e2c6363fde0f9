// NumPy's streams against the standard library's and against themselves, and reductions of resamples against plain
// loops.
#include "uclstats/resampling/reductions.hpp"

#include <algorithm>
#include <numeric>
#include <random>

#include "check.hpp"
#include "uclstats/resampling/intervals.hpp"

using namespace uclstats;

namespace {

Pcg64 some_stream() {
  return Pcg64({0x0123456789abcdef, 0xfedcba9876543210}, {0xffffffffffffffff, 0xffffffffffffffff}, false, 0);
}

double plainly(ReductionKind kind, std::vector<double> x) {
  x.erase(std::remove_if(x.begin(), x.end(), [](double v) { return std::isnan(v); }), x.end());
  if (x.empty()) return kind == ReductionKind::kSum ? 0 : kNaN;
  const double n = static_cast<double>(x.size()), sum = std::accumulate(x.begin(), x.end(), 0.0);
  if (kind == ReductionKind::kSum) return sum;
  std::sort(x.begin(), x.end());
  if (kind == ReductionKind::kMedian) return (x[(x.size() - 1) / 2] + x[x.size() / 2]) / 2;
  if (kind == ReductionKind::kQuantile) return x.back();
  double squares = 0;
  for (const double v : x) squares += (v - sum / n) * (v - sum / n);
  return squares;
}

bool agrees(double found, double expected) {
  return std::isnan(expected) ? std::isnan(found) : is_close(found, expected, 1e-4);
}

}  // namespace

TEST(the_twister_is_the_standard_one) {
  MersenneTwister ours = MersenneTwister::seeded(5489);
  std::vector<std::uint32_t> words(10000);
  for (size_t first = 0; first < words.size(); first += 1000) ours.fill(&words[first], 1000);
  std::mt19937 standard;
  CHECK(std::all_of(words.begin(), words.end(), [&](std::uint32_t word) { return word == standard(); }));
}

TEST(a_stream_is_the_same_in_bulk_as_a_word_at_a_time) {
  for (const bool is_legacy : {false, true}) {
    for (const std::uint32_t n : {2u, 30u, 999'999'937u}) {
      Pcg64 bulk = some_stream(), single = some_stream();
      for (const size_t count : {1, 257, 256, 5001, 0, 64}) {
        std::vector<std::uint32_t> found(count), expected(count);
        draw_below(bulk, is_legacy, n, found.data(), count);
        for (std::uint32_t& index : expected) draw_below(single, is_legacy, n, &index, 1);
        CHECK(found == expected && std::all_of(found.begin(), found.end(), [n](std::uint32_t i) { return i < n; }));
        CHECK(bulk.state.low == single.state.low && bulk.has_spare == single.has_spare && bulk.spare == single.spare);
      }
    }
  }
}

TEST(reductions_of_resamples_and_of_the_jackknife_are_the_plain_ones) {
  using Kind = ReductionKind;
  constexpr size_t kResamples = 37;
  for (const auto& [n_sets, n] : {std::pair<size_t, size_t>{1, 2}, {1, 300}, {3, 9}, {70, 131}, {200, 40}}) {
    std::vector<double> values(n_sets * n);
    for (size_t i = 0; i < values.size(); ++i) values[i] = i % 11 == 1 ? kNaN : static_cast<double>(i * 37 % 23) / 4;
    for (const Kind kind : {Kind::kSum, Kind::kSquares, Kind::kMedian, Kind::kQuantile}) {
      for (const int variant : {0, 1, 2}) {
        std::vector<double> out(n_sets * std::max(n, kResamples));
        std::vector<std::uint32_t> indices(kResamples * n);
        const Reduction reduction{kind, values.data(), n_sets, n, 1, true, variant == 2, variant == 1, out.data()};
        Pcg64 stream = some_stream();
        reduce_resamples({{n, {reduction}, indices.data(), kResamples}}, stream, false, kResamples, 20);
        const size_t set = n_sets - 1;
        for (size_t k = 0; k < kResamples; ++k) {
          std::vector<double> resample(n);
          for (size_t i = 0; i < n; ++i) resample[i] = values[set * n + indices[k * n + i]];
          CHECK(agrees(out[set * kResamples + k], plainly(kind, resample)));
        }
        reduce_jackknife(reduction);
        for (size_t left_out = 0; left_out < n; ++left_out) {
          std::vector<double> rest(values.end() - n, values.end());
          rest.erase(rest.begin() + left_out);
          CHECK(agrees(out[set * n + left_out], plainly(kind, rest)));
        }
      }
    }
  }
}

TEST(kept_draws_give_their_percentiles_even_if_sorted) {
  constexpr size_t kCount = 300, kSize = 2001;
  std::vector<double> draws(kCount * kSize), zeros(kCount);
  for (size_t i = 0; i < draws.size(); ++i) draws[i] = static_cast<double>(i % kSize);
  std::vector<DrawnInterval> found(kCount);
  intervals_of({draws.data(), zeros.data(), zeros.data(), kCount, kSize, true}, IntervalMethod::kPercentile, 0.25,
               found.data());
  CHECK(found.back().low == 500 && found.back().high == 1500);
}
