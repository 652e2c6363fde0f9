#include "batch/large_fiducials.hpp"

#include <algorithm>

#include "uclstats/base/parallel.hpp"
#include "uclstats/limits/fiducial_together.hpp"

namespace uclstats {

void add_large_fiducials(const Batch& batch, const std::vector<size_t>& sets, const std::vector<field::Index>& fields,
                         const BatchOptions& options, unsigned threads, double* out) {
  constexpr size_t kMostAtOnce = 64;
  Sample detects;
  std::vector<double> limits;
  std::vector<Draws> roots;
  Draws scratch;
  for (auto next = sets.begin(); next != sets.end();) {
    std::vector<Fiducial> estimates;
    std::vector<double*> rows;
    for (; next != sets.end() && rows.size() < kMostAtOnce; ++next) {
      checkpoint();
      batch.load(*next, detects, limits);
      detects.take_logs();
      if (estimates.emplace_back().estimate(detects, limits)) rows.push_back(out + *next * fields.size());
      estimates.resize(rows.size());
    }
    const std::vector<bool> succeeded =
        mean_roots_together(estimates, kFiducialDrawsInBatch, options.seed, threads, roots);
    for (size_t i = 0; i < rows.size(); ++i) {
      if (!succeeded[i]) continue;
      const auto put = [&](field::Index field, double value) {
        for (size_t column = 0; column < fields.size(); ++column)
          if (fields[column] == field) rows[i][column] = value;
      };
      put(field::gamma_fiducial, estimates[i].mean_from_root(quantile_of(roots[i], options.level, scratch)));
      put(field::fiducial_shape, estimates[i].shape());
      put(field::fiducial_censored_share, estimates[i].censored_share());
    }
  }
}

}  // namespace uclstats
