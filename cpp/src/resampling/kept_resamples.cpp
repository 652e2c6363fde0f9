#include "uclstats/resampling/kept_resamples.hpp"

#include <algorithm>
#include <cstring>

namespace uclstats {

void KeptResamples::prepare(size_t n, std::uint64_t seed, size_t n_resamples) {
  if (n == n_ && seed == seed_ && n_resamples == n_resamples_) return;
  n_ = n;
  seed_ = seed;
  n_resamples_ = n_resamples;
  tiles_.resize((n_resamples + kTile - 1) / kTile);
  counts_.prepare(n, seed, tiles_.size());
  for (size_t tile = 0; tile < tiles_.size(); ++tile) tiles_[tile] = counts_.tile(tile);
  covariances_.clear();
}

void KeptResamples::find_covariances() {
  constexpr size_t kTilesAtOnce = 16, kLength = kTilesAtOnce * kTile;
  const size_t width = (n_ + 3) / 4 * 4;
  std::vector<std::int16_t> rows(width * kLength);
  std::vector<std::int32_t> products(width * width);
  for (size_t first = 0; first < n_resamples_; first += kLength) {
    const size_t length = std::min(kLength, n_resamples_ - first);
    for (size_t i = 0; i < n_; ++i) {
      std::int16_t* row = &rows[i * kLength];
      for (size_t start = 0; start < length; start += kTile) {
        std::uint8_t bytes[kTile];
        std::memcpy(bytes, counts(first + start) + i * kTile, kTile);
        std::copy_n(bytes, kTile, row + start);
      }
      std::fill(row + length, row + kLength, std::int16_t{0});
    }
    kernels().count_products(rows.data(), width, kLength, products.data());
  }
  const auto product = [&](size_t i, size_t j) { return products[std::max(i, j) * width + std::min(i, j)]; };
  const double n = static_cast<double>(n_), count = static_cast<double>(n_resamples_);
  double totals[kLargestSievedSample] = {};  // a row of products adds up to n times its value's total count
  for (size_t i = 0; i < n_; ++i) {
    for (size_t j = 0; j < n_; ++j) totals[i] += product(i, j);
    totals[i] /= n;
  }
  const double factor = 1 / (n * n * count * (count - 1));
  covariances_.resize(n_ * n_ + kPadding);
  for (size_t i = 0; i < n_; ++i)
    for (size_t j = 0; j < n_; ++j) covariances_[i * n_ + j] = (count * product(i, j) - totals[i] * totals[j]) * factor;
}

double KeptResamples::variance_of_means(const double* x) {
  if (covariances_.empty()) find_covariances();
  return kernels().quadratic_form(covariances_.data(), x, n_);
}

}  // namespace uclstats
