#include "uclstats/limits/fiducial.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "limits/pivots.hpp"
#include "uclstats/base/parallel.hpp"
#include "uclstats/base/random.hpp"
#include "uclstats/special/normal.hpp"

namespace uclstats {
namespace {

constexpr double kBelowEveryDraw = -10;

// Calls draw_block(random, first, end) for each block of draws, with the block's own stream.
template <class DrawBlock>
void for_each_block(size_t n_draws, std::uint64_t seed, Purpose purpose, unsigned threads,
                    const DrawBlock& draw_block) {
  run_workers(threads, (n_draws + kDrawsPerStream - 1) / kDrawsPerStream, [&](Tasks& tasks) {
    while (const auto block = tasks.next()) {
      Random random(stream_key(seed, purpose, *block));
      draw_block(random, *block * kDrawsPerStream, std::min(n_draws, (*block + 1) * kDrawsPerStream));
    }
  });
}

// Equation 4 of the paper.
double shape_of(NormalFit roots) {
  const double half_square = roots.mu * roots.mu / (2 * roots.sigma * roots.sigma);
  return (1 + half_square + std::sqrt(half_square * (2 + half_square))) / 9;
}
double scale_root_of(NormalFit roots) { return 3 * std::cbrt(std::sqrt(shape_of(roots))) * roots.sigma; }

// Adds the limit once for each run of its values, with the run's length as the first sample's nondetects.
void add_runs(double limit, size_t n_values, std::vector<TileLimit>& runs) {
  for (size_t done = 0; done < n_values; done += kValuesPerTileLimit)
    runs.push_back({limit, {static_cast<std::uint8_t>(std::min(kValuesPerTileLimit, n_values - done))}});
}

// The MLE for detects of mean 0, by the kernel that fits the simulated samples.
NormalFit fit_observed(double n_detects, double squares, const std::vector<DetectionLimit>& observed) {
  TileDetects detects{};
  detects.count[0] = n_detects;
  detects.squares[0] = squares;
  std::vector<TileLimit> runs;
  for (const auto& [limit, count] : observed) add_runs(limit, static_cast<size_t>(count), runs);
  double mu[kTile], sigma[kTile];
  kernels().fit_censored(detects, runs.data(), runs.size(), 1e-7, mu, sigma);
  return {mu[0], sigma[0]};
}

}  // namespace

size_t rank_of(double level, size_t n) {
  return static_cast<size_t>(std::clamp<double>(std::ceil(level * n * (1 - 1e-12)), 1, n));
}

std::vector<size_t> share_among_limits(size_t n, const std::vector<double>& nondetects,
                                       const std::vector<double>& log_cdfs, double fewest_detects) {
  const double lowest = *std::min_element(log_cdfs.begin(), log_cdfs.end());
  std::vector<double> shares;  // nondetects / cdf, times the lowest cdf so that none overflows
  for (size_t i = 0; i < nondetects.size(); ++i) shares.push_back(nondetects[i] * std::exp(lowest - log_cdfs[i]));
  double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  const double observed = std::accumulate(nondetects.begin(), nondetects.end(), 0.0), unit = std::exp(lowest);
  const bool censors_too_much = n * (1 - observed * unit / total) < std::min(fewest_detects, (n - observed) / 2);
  shares.push_back(censors_too_much ? n * unit - total : 0);
  total += shares.back();

  std::vector<size_t> facing, by_remainder(shares.size());
  for (double& share : shares) {
    facing.push_back(static_cast<size_t>(share *= n / total));
    share -= facing.back();
  }
  std::iota(by_remainder.begin(), by_remainder.end(), size_t{0});
  std::stable_sort(by_remainder.begin(), by_remainder.end(), [&](size_t a, size_t b) { return shares[a] > shares[b]; });
  const size_t n_left = n - std::accumulate(facing.begin(), facing.end(), size_t{0});
  for (size_t i = 0; i < n_left; ++i) ++facing[by_remainder[i]];
  return facing;
}

bool Fiducial::estimate(const Sample& detects, const std::vector<double>& sorted_limits) {
  const size_t n = size_ = detects.size() + sorted_limits.size();
  censored_share_ = 0;
  runs_.clear();

  // The roots less 1, in units of the root of the detects' mean.
  root_unit_ = std::cbrt(detects.centre);
  std::vector<double> each(detects.size());
  std::transform(detects.logs.begin(), detects.logs.end(), each.begin(), [](double y) { return std::expm1(y / 3); });
  const Moments roots = moments_of(each);
  if (sorted_limits.empty()) {
    fit_ = {1 + roots.mean, roots.sd};
    return roots.sd > 0;
  }

  std::vector<DetectionLimit> limits = distinct_limits(sorted_limits);
  const double detect_squares = roots.sd * roots.sd * (roots.n - 1);
  double squares = detect_squares;
  for (auto& [limit, count] : limits) {
    limit = std::cbrt(limit) / root_unit_ - 1 - roots.mean;
    if (limit < 0) squares += count * limit * limit;
  }
  const double spread = std::sqrt(squares / n);
  for (auto& limit : limits) limit.value = std::min(limit.value / spread, 1e100);
  const NormalFit standard = fit_observed(roots.n, detect_squares / (spread * spread), limits);
  if (std::isnan(standard.sigma)) return false;
  fit_ = {1 + roots.mean + standard.mu * spread, standard.sigma * spread};
  for (auto& limit : limits) limit.value = (limit.value - standard.mu) / standard.sigma;
  design_runs(limits);
  return true;
}

void Fiducial::design_runs(const std::vector<DetectionLimit>& standard_limits) {
  std::vector<double> nondetects, log_cdfs;
  for (const auto& [limit, count] : standard_limits) {
    nondetects.push_back(count);
    log_cdfs.push_back(normal_log_cdf(limit));
  }
  const std::vector<size_t> facing = share_among_limits(size_, nondetects, log_cdfs, 2);
  for (size_t i = 0; i < standard_limits.size(); ++i) {
    add_runs(standard_limits[i].value, facing[i], runs_);
    censored_share_ += facing[i] * std::exp(log_cdfs[i]) / size_;
  }
  add_runs(kBelowEveryDraw, facing.back(), runs_);
}

bool Fiducial::draw(size_t n_draws, std::uint64_t seed, unsigned workers) {
  workers_ = workers;
  if (runs_.empty() && size_ == full_size_drawn_ && seed == seed_ && n_draws == shift_.size()) return true;
  seed_ = seed;
  n_redrawn_ = full_size_drawn_ = 0;
  shift_.resize(n_draws);
  stretch_.resize(n_draws);
  if (!runs_.empty()) return draw_censored();
  draw_full();
  full_size_drawn_ = size_;
  return true;
}

void Fiducial::draw_full() {
  const double n = static_cast<double>(size_), half_df = (n - 1) / 2;
  const unsigned threads = threads_for(workers_, 15.0 * shift_.size());
  for_each_block(shift_.size(), seed_, Purpose::kPivots, threads, [&](Random& random, size_t first, size_t end) {
    for (size_t i = first; i < end; ++i) {
      stretch_[i] = std::sqrt(half_df / random.gamma(half_df));
      shift_[i] = random.normal() * stretch_[i] / std::sqrt(n);
    }
  });
}

bool Fiducial::draw_censored() {
  std::atomic<size_t> n_redrawn{0};
  std::atomic<bool> failed{false};
  const unsigned threads = threads_for(workers_, (30.0 + size_) * shift_.size());
  for_each_block(shift_.size(), seed_, Purpose::kPivots, threads, [&](Random& stream, size_t first, size_t end) {
    TileGenerator generator;
    kernels().seed_tile(stream.next(), generator);
    std::vector<TileLimit> limits = runs_;
    StreamDraws draws{&shift_[first], &stretch_[first], end - first};
    while (!draws.is_done() && !failed) {
      if (size_ > 1000) checkpoint();
      draws.take(simulate_pivots(generator, runs_, limits));
    }
    if (draws.has_failed) failed = true;
    n_redrawn += draws.n_redrawn;
  });
  n_redrawn_ = n_redrawn;
  return !failed;
}

// Equation 4 squares the mean, so it is wrong for a negative one: the shape is then the other root, below 1/9.
double Fiducial::shape() const { return fit_.mu < 0 ? 1 / (81 * shape_of(fit_)) : shape_of(fit_); }

// A normal model can put a cube root below 0; a concentration cannot be.
double Fiducial::cubed(double root) const {
  const double unscaled = std::max(0.0, root * root_unit_);
  return unscaled * unscaled * unscaled;
}

double Fiducial::mean_from_root(double root) const { return cubed(root * fit_.sigma); }

void Fiducial::mean_roots(Draws& out) const {
  out.resize(shift_.size());
  kernels().fiducial_roots(shift_.data(), stretch_.data(), out.size(), mean_over_sd(), out.data());
}

void Fiducial::means(Draws& out) const {
  mean_roots(out);
  for (size_t i = 0; i < out.size(); ++i) out[i] = mean_from_root(out[i]);
}

template <class Quantity>
void Fiducial::fill(Draws& out, const Quantity& quantity) const {
  out.resize(shift_.size());
  for (size_t i = 0; i < out.size(); ++i) {
    checkpoint_every(1 << 16, i);
    out[i] = quantity(drawn(i));
  }
}

void Fiducial::shapes(Draws& out) const { fill(out, shape_of); }

void Fiducial::scales(Draws& out) const {
  fill(out, [&](NormalFit roots) { return cubed(scale_root_of(roots)); });
}

void Fiducial::percentiles(double p, Draws& out) const {
  fill(out, [&, z = normal_quantile(p)](NormalFit roots) { return cubed(roots.mu + z * roots.sigma); });
}

void Fiducial::future_means(double m, Draws& out) const {
  out.resize(shift_.size());
  const unsigned threads = threads_for(workers_, 60.0 * out.size());
  for_each_block(out.size(), seed_, Purpose::kFutureMeans, threads, [&](Random& random, size_t first, size_t end) {
    for (size_t i = first; i < end; ++i)
      out[i] = cubed(scale_root_of(drawn(i)) * std::cbrt(random.gamma(m * shape_of(drawn(i))) / m));
  });
}

// An order statistic of uniform values is a ratio of gamma variates, so the cost does not grow with `of`.
void Fiducial::future_order_statistics(double at_least, double of, size_t locations, Draws& out) const {
  out.resize(shift_.size());
  const unsigned threads = threads_for(workers_, (100 + 30.0 * locations) * out.size());
  for_each_block(out.size(), seed_, Purpose::kFutureValues, threads, [&](Random& random, size_t first, size_t end) {
    for (size_t i = first; i < end; ++i) {
      double smallest_tail = 1;
      for (size_t location = 0; location < locations; ++location) {
        checkpoint_every(1 << 10, location);
        const double below = random.gamma(at_least), above = random.gamma(of + 1 - at_least);
        smallest_tail = std::min(smallest_tail, above / (below + above));
      }
      out[i] = cubed(drawn(i).mu - normal_quantile(smallest_tail) * drawn(i).sigma);
    }
  });
}

double quantile_of(Draws& draws, double level, Draws& scratch) {
  return draws.order_statistic(rank_of(level, draws.size()), scratch);
}

MonteCarloLimit quantile_with_error(Draws& draws, double level) {
  Draws scratch;
  const double rank_error = std::max(std::sqrt(level * (1 - level) / draws.size()), 1.0 / draws.size());
  const double span = quantile_of(draws, level + rank_error, scratch) - quantile_of(draws, level - rank_error, scratch);
  return {quantile_of(draws, level, scratch), span / 2};
}

}  // namespace uclstats
