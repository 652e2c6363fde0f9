#include "uclstats/resampling/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "resampling/statistics_tiles.hpp"

namespace uclstats {
namespace {

constexpr double kNanosecondsPerDraw = 0.5;

// Resamples one row after another, in buffers of O(n + n_resamples).
class RowBootstrap {
 public:
  RowBootstrap(const ResampledRows& rows, unsigned threads)
      : rows_(rows),
        threads_(threads),
        n_tiles_((rows.n_resamples + kTile - 1) / kTile),
        statistic_(make_tile_statistic(rows)) {
    counts_.prepare(rows.size, rows.seed, rows.count > 1 && threads == 1 ? n_tiles_ : 1);
  }

  void distribution(size_t row, double* out) {
    draw(row, 0);
    for (size_t i = 0; i < draws_.size(); ++i) out[i] = scale_(draws_[i]);
  }

  StatisticInterval interval(size_t row, const EarlierDraws& earlier, IntervalMethod method, double tail) {
    draw(row, earlier.size);
    if (earlier.size) add_earlier(earlier.values + row * earlier.size, earlier.size);
    const double acceleration = method == IntervalMethod::kBca ? statistic_->acceleration() : 0;
    const DrawnInterval found = finder_.interval(draws_, scale_, {estimate_, tie_, acceleration}, method, tail);
    const bool is_flat = method == IntervalMethod::kBca && statistic_->has_flat_jackknife && !std::isnan(found.low);
    return {found.low, found.high, found.standard_error, is_flat ? estimate_ : kNaN};
  }

 private:
  // Fills the first n_resamples draws, and leaves room for more.
  void draw(size_t row, size_t n_more) {
    const double* first = rows_.values + row * rows_.size;
    values_.assign(first, first + rows_.size);
    missing_.clear();
    for (size_t i = 0; i < rows_.size; ++i) {
      if (!std::isnan(values_[i])) continue;
      missing_.push_back(i);
      values_[i] = 0;
    }
    statistic_->load(values_);
    scale_ = statistic_->scale;
    estimate_ = missing_.empty() ? statistic_->estimate : kNaN;
    tie_ = statistic_->tie;

    draws_.resize(rows_.n_resamples + n_more);
    const size_t tiles_per_task = std::max<size_t>(1, 4096 / rows_.size);
    const auto work = [&](Tasks& tasks) {
      ResampleCounts own_counts;
      if (threads_ > 1) own_counts.prepare(rows_.size, rows_.seed, 1);
      while (const auto task = tasks.next())
        for (size_t tile = *task * tiles_per_task; tile < std::min(n_tiles_, (*task + 1) * tiles_per_task); ++tile)
          draw_one_tile(tile, threads_ > 1 ? own_counts : counts_);
    };
    run_workers(threads_, (n_tiles_ + tiles_per_task - 1) / tiles_per_task, std::cref(work));
  }

  void draw_one_tile(size_t tile, ResampleCounts& counts) {
    double* draws = &draws_[tile * kTile];
    statistic_->draw(tile, counts, draws);
    for (const size_t place : missing_) {
      const std::uint8_t* times = counts.tile(tile) + place * kTile;
      for (size_t lane = 0; lane < kTile; ++lane) draws[lane] = times[lane] ? kNaN : draws[lane];
    }
  }

  // The earlier draws are statistics, so the new ones become statistics too.
  void add_earlier(const double* earlier, size_t size) {
    for (size_t i = 0; i < rows_.n_resamples; ++i) draws_[i] = scale_(draws_[i]);
    std::copy_n(earlier, size, &draws_[rows_.n_resamples]);
    shuffle(draws_, size);
    estimate_ = scale_(estimate_);
    tie_ = scale_.width(tie_);
    scale_ = {};
  }

  const ResampledRows& rows_;
  const unsigned threads_;
  const size_t n_tiles_;
  const std::unique_ptr<TileStatistic> statistic_;
  ResampleCounts counts_;
  std::vector<double> values_;
  std::vector<size_t> missing_;
  Draws draws_;
  IntervalFinder finder_;
  DrawScale scale_;
  double estimate_ = kNaN, tie_ = 0;
};

// Calls visit(bootstrap, row) for every row. Threads share the rows, or the tiles of each if there are too few rows.
template <class Visit>
void for_each_row(const ResampledRows& rows, const Visit& visit) {
  const double n_draws = static_cast<double>(rows.size) * static_cast<double>(rows.n_resamples);
  const unsigned threads = threads_for(rows.workers, kNanosecondsPerDraw * n_draws * static_cast<double>(rows.count));
  const bool shares_rows = rows.count >= threads;
  const auto work = [&](Tasks& tasks) {
    RowBootstrap bootstrap(rows, shares_rows ? 1 : threads_for(threads, kNanosecondsPerDraw * n_draws));
    while (const auto row = tasks.next()) visit(bootstrap, *row);
  };
  run_workers(shares_rows ? threads : 1, rows.count, std::cref(work));
}

}  // namespace

void bootstrap_intervals(const ResampledRows& rows, const EarlierDraws& earlier, IntervalMethod method, double tail,
                         StatisticInterval* out) {
  for_each_row(rows,
               [&](RowBootstrap& bootstrap, size_t row) { out[row] = bootstrap.interval(row, earlier, method, tail); });
}

void bootstrap_distributions(const ResampledRows& rows, double* out) {
  for_each_row(rows,
               [&](RowBootstrap& bootstrap, size_t row) { bootstrap.distribution(row, out + row * rows.n_resamples); });
}

}  // namespace uclstats
