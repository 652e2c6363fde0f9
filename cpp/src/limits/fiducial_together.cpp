#include "uclstats/limits/fiducial_together.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "limits/pivots.hpp"
#include "uclstats/base/aligned.hpp"
#include "uclstats/base/random.hpp"

namespace uclstats {
namespace {

// A row holds two normal values for each sample of a tile. This many fit the first cache.
constexpr size_t kRowsAtOnce = 48, kRow = 2 * kTile;

// One data set's way through a stream of rows.
class Reader {
 public:
  Reader(const Fiducial& estimates, size_t n_draws)
      : runs_(estimates.runs()),
        drawn_(runs_),
        shift_(n_draws),
        stretch_(n_draws),
        draws_{shift_.data(), stretch_.data(), n_draws} {}

  const StreamDraws& draws() const { return draws_; }

  void read(const double* rows) {
    for (size_t row = 0; row < kRowsAtOnce && !draws_.is_done();) {
      const size_t size = runs_[run_].nondetects[0], count = std::min(size - n_seen_, 2 * (kRowsAtOnce - row));
      kernels().add_detects(rows + row * kRow, count, runs_[run_].value, in_run_);
      row += (count + 1) / 2;
      if ((n_seen_ += count) < size) continue;
      kernels().end_run(in_run_, size, drawn_[run_], detects_);
      in_run_ = {};
      n_seen_ = 0;
      if (++run_ < runs_.size()) continue;
      draws_.take(fit_pivots(detects_, drawn_));
      detects_ = {};
      run_ = 0;
    }
  }

 private:
  const std::vector<TileLimit>& runs_;
  std::vector<TileLimit> drawn_;
  std::vector<double> shift_, stretch_;
  StreamDraws draws_;
  size_t run_ = 0, n_seen_ = 0;
  TileDetects in_run_{}, detects_{};
};

}  // namespace

std::vector<bool> mean_roots_together(const std::vector<Fiducial>& estimates, size_t n_draws, std::uint64_t seed,
                                      unsigned workers, std::vector<Draws>& roots) {
  roots.resize(estimates.size());
  for (Draws& each : roots) each.resize(n_draws);
  std::vector<std::atomic<bool>> failed(estimates.size());
  run_workers(workers, (n_draws + kDrawsPerStream - 1) / kDrawsPerStream, [&](Tasks& tasks) {
    AlignedVector<double> rows(kRowsAtOnce * kRow);
    while (const auto stream = tasks.next()) {
      const size_t first = *stream * kDrawsPerStream, count = std::min(kDrawsPerStream, n_draws - first);
      std::vector<Reader> readers;
      readers.reserve(estimates.size());
      for (const Fiducial& each : estimates) readers.emplace_back(each, count);
      TileGenerator generator;
      kernels().seed_tile(Random(stream_key(seed, Purpose::kPivots, *stream)).next(), generator);
      const auto is_done = [](const Reader& reader) { return reader.draws().is_done(); };
      for (size_t round = 0; !std::all_of(readers.begin(), readers.end(), is_done); ++round) {
        checkpoint_every(256, round);
        kernels().draw_normals(generator, kRowsAtOnce, rows.data());
        for (Reader& reader : readers) reader.read(rows.data());
      }
      for (size_t i = 0; i < readers.size(); ++i) {
        const StreamDraws& draws = readers[i].draws();
        if (draws.has_failed) failed[i] = true;
        kernels().fiducial_roots(draws.shift, draws.stretch, count, estimates[i].mean_over_sd(), &roots[i][first]);
      }
    }
  });
  std::vector<bool> succeeded;
  for (const std::atomic<bool>& each : failed) succeeded.push_back(!each);
  return succeeded;
}

}  // namespace uclstats
