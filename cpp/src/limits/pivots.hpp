// The simulated samples behind censored fiducial draws. A design is a list of runs: each is a limit, with the number of
// values that face it as its first sample's nondetects.
#pragma once

#include <cmath>
#include <vector>

#include "uclstats/base/parallel.hpp"
#include "uclstats/kernels/kernels.hpp"

namespace uclstats {

constexpr size_t kDrawsPerStream = 512;

// A draw is mu + sigma * shift and sigma * stretch. Both are NaN for a sample without a fit.
struct TilePivots {
  double n_detects[kTile], shift[kTile], stretch[kTile];
};

inline TilePivots fit_pivots(const TileDetects& detects, const std::vector<TileLimit>& drawn) {
  double mu[kTile], sigma[kTile];
  kernels().fit_censored(detects, drawn.data(), drawn.size(), 1e-4, mu, sigma);
  TilePivots pivots;
  for (size_t lane = 0; lane < kTile; ++lane) {
    pivots.n_detects[lane] = detects.count[lane];
    pivots.stretch[lane] = 1 / sigma[lane];
    pivots.shift[lane] = -mu[lane] * pivots.stretch[lane];
  }
  return pivots;
}

// Of a tile of standard normal samples. `drawn` starts as a copy of `runs`, and gets the samples' nondetects.
inline TilePivots simulate_pivots(TileGenerator& generator, const std::vector<TileLimit>& runs,
                                  std::vector<TileLimit>& drawn) {
  TileDetects detects{};
  for (size_t i = 0; i < runs.size(); ++i) {
    checkpoint_every(64, i);
    kernels().draw_censored(generator, runs[i].nondetects[0], drawn[i], detects);
  }
  return fit_pivots(detects, drawn);
}

// The draws of one stream are its first samples that have two detects.
struct StreamDraws {
  double *shift, *stretch;
  size_t n_wanted, n_drawn = 0, n_redrawn = 0;
  bool has_failed = false;

  bool is_done() const { return has_failed || n_drawn == n_wanted; }

  void take(const TilePivots& pivots) {
    constexpr size_t kMostRedraws = 1000 * kDrawsPerStream;
    for (size_t lane = 0; lane < kTile && n_drawn < n_wanted; ++lane) {
      const bool has_fit = pivots.n_detects[lane] >= 2;
      has_failed |= has_fit ? std::isnan(pivots.stretch[lane]) : ++n_redrawn > kMostRedraws;
      if (!has_fit) continue;
      stretch[n_drawn] = pivots.stretch[lane];
      shift[n_drawn++] = pivots.shift[lane];
    }
  }
};

}  // namespace uclstats
