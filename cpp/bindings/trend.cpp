// Trends of many series.
#include "support.hpp"
#include "uclstats/trend/kendall.hpp"
#include "uclstats/trend/trends.hpp"

namespace uclstats::bindings {
namespace {

py::array_t<double> trends(const Contiguous<double>& values, const Contiguous<double>& times,
                           const Contiguous<bool>& nondetect, const Contiguous<std::int64_t>& seasons,
                           const Contiguous<std::int64_t>& offsets, double critical_z, size_t most_for_exact,
                           unsigned workers) {
  const py::ssize_t size = values.size();
  require(times.size() == size && nondetect.size() == size && seasons.size() == size, "all must match the values");
  const size_t count = view(values, nondetect, offsets).count;
  const SeriesBatch batch{values.data(), times.data(), nondetect.data(), seasons.data(), offsets.data(), count};
  py::array_t<double> table({count, sizeof(TrendRow) / sizeof(double)});
  without_gil([&, rows = reinterpret_cast<TrendRow*>(table.mutable_data())] {
    find_trends(batch, {critical_z, most_for_exact, workers}, rows);
  });
  return table;
}

}  // namespace

void bind_trend(py::module_& module) {
  module.attr("MOST_IN_EXACT_SEASON") = kMostInExactSeason;
  module.def("trends", trends);
}

}  // namespace uclstats::bindings
