// Resamples of a data set, and the bootstrap of its mean, variance, sd and median.
#include "uclstats/resampling/statistics.hpp"

#include "support.hpp"
#include "uclstats/resampling/resamples.hpp"

namespace uclstats::bindings {
namespace {

// For tests, which check the limits against plain formulas on the same resamples.
py::array_t<std::uint32_t> resample_indices(size_t n, size_t n_resamples, std::uint64_t seed) {
  py::array_t<std::uint32_t> result({n_resamples, n});
  for (size_t start = 0; start < n_resamples; start += kTile) {
    std::vector<std::uint32_t> drawn[kTile];
    draw_tile(n, seed, start / kTile, [&](size_t first, const std::uint32_t* indices, size_t steps) {
      for (size_t i = 0; i < steps * kTile; ++i)
        if (first + indices[i] != n) drawn[i % kTile].push_back(static_cast<std::uint32_t>(first + indices[i]));
    });
    for (size_t lane = 0; lane < std::min(kTile, n_resamples - start); ++lane) {
      require(drawn[lane].size() == n, "a resample must have n draws");
      std::copy(drawn[lane].begin(), drawn[lane].end(), result.mutable_data(start + lane));
    }
  }
  return result;
}

ResampledRows rows_of(const Contiguous<double>& values, bool were_floats, int statistic, double ddof,
                      size_t n_resamples, std::uint64_t seed, unsigned workers) {
  require(values.ndim() == 2 && values.shape(1) >= 2 && static_cast<size_t>(values.shape(1)) <= kLargestSample,
          "values must be a matrix with 2 to 1,000,000,000 columns");
  const auto count = static_cast<size_t>(values.shape(0)), size = static_cast<size_t>(values.shape(1));
  return {values.data(), count, size, were_floats, static_cast<Statistic>(statistic), ddof, n_resamples, seed, workers};
}

// A row for each field of StatisticInterval, and a column for each data set.
py::array_t<double> statistic_intervals(const Contiguous<double>& values, bool were_floats, int statistic, double ddof,
                                        size_t n_resamples, std::uint64_t seed, unsigned workers,
                                        const std::optional<Contiguous<double>>& earlier, int method, double tail) {
  const ResampledRows rows = rows_of(values, were_floats, statistic, ddof, n_resamples, seed, workers);
  require(!earlier || (earlier->ndim() == 2 && earlier->shape(0) == values.shape(0)), "earlier must match the values");
  const auto more = earlier ? EarlierDraws{earlier->data(), static_cast<size_t>(earlier->shape(1))} : EarlierDraws{};
  require(n_resamples + more.size >= 2 && tail > 0 && tail < 1, "an interval needs two draws and a tail within (0, 1)");
  py::array_t<double> table({size_t{4}, rows.count});
  without_gil([&, out = table.mutable_data()] {
    std::vector<StatisticInterval> intervals(rows.count);
    bootstrap_intervals(rows, more, static_cast<IntervalMethod>(method), tail, intervals.data());
    for (size_t row = 0; row < rows.count; ++row) {
      out[row] = intervals[row].low;
      out[rows.count + row] = intervals[row].high;
      out[2 * rows.count + row] = intervals[row].standard_error;
      out[3 * rows.count + row] = intervals[row].flat_jackknife;
    }
  });
  return table;
}

py::array_t<double> statistic_distributions(const Contiguous<double>& values, bool were_floats, int statistic,
                                            double ddof, size_t n_resamples, std::uint64_t seed, unsigned workers) {
  const ResampledRows rows = rows_of(values, were_floats, statistic, ddof, n_resamples, seed, workers);
  py::array_t<double> table({rows.count, n_resamples});
  without_gil([&, out = table.mutable_data()] { bootstrap_distributions(rows, out); });
  return table;
}

}  // namespace

void bind_statistics(py::module_& module) {
  module.def("resample_indices", resample_indices);
  module.def("statistic_intervals", statistic_intervals);
  module.def("statistic_distributions", statistic_distributions);
}

}  // namespace uclstats::bindings
