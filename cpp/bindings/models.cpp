// The lognormal intervals and the fiducial draws, for one data set; and the gamma's tables.
#include "support.hpp"
#include "uclstats/limits/fiducial.hpp"
#include "uclstats/models/fit_tests.hpp"
#include "uclstats/models/gamma_model.hpp"
#include "uclstats/models/lognormal.hpp"

namespace uclstats::bindings {
namespace {

// One positive data set that varies, with its logs.
struct PositiveSample {
  Sample detects;
  std::vector<double> limits;

  PositiveSample(const Strided& values, const Flags& nondetect) {
    require(values.ndim() == 1, "values must be a vector");
    const Batch batch = view(values, nondetect, {});
    without_gil([&] {
      batch.load(0, detects, limits);
      require(detects.is_positive() && detects.varies(), "the detects must be positive and vary");
      require(limits.empty() || limits.front() > 0, "the detection limits must be positive");
      detects.take_moments();
      detects.take_logs();
    });
  }
};

py::tuple ends_of(const PositiveSample& sample, const RankInterval& ranks) {
  const std::vector<double>& values = sample.detects.values;
  return py::make_tuple(ranks.low ? values.at(ranks.low - 1) : 0,
                        ranks.high <= values.size() ? values.at(ranks.high - 1) : kInfinity, ranks.coverage);
}

void bind_lognormal(py::module_& module) {
  py::class_<PositiveSample>(module, "PositiveSample")
      .def(py::init<const Strided&, const Flags&>())
      .def("lognormal_estimate",
           [](const PositiveSample& sample, int estimator) {
             const auto estimate = lognormal_estimate(sample.detects, static_cast<LognormalEstimator>(estimator));
             return py::make_tuple(estimate.mean, estimate.sd, estimate.standard_error);
           })
      .def("lognormal_limit",
           [](const PositiveSample& sample, int method, int estimator, double level, bool is_upper) {
             return lognormal_limit(sample.detects, static_cast<LognormalInterval>(method),
                                    static_cast<LognormalEstimator>(estimator), level, is_upper);
           })
      .def("parkin_interval",
           [](const PositiveSample& sample, double level, bool has_low, bool has_high, bool is_approximate) {
             return ends_of(sample, parkin_interval(sample.detects, level, has_low, has_high, is_approximate));
           })
      .def("parkin_between", [](const PositiveSample& sample, size_t low, size_t high) {
        return ends_of(sample, parkin_interval_between(sample.detects, low, high));
      });
}

// Binds a method that fills draws as one that returns their (quantile, error) at each level.
template <class... Arguments, class Fill>
auto quantiles_of(const Fill& fill) {
  return [fill](const Fiducial& fiducial, const std::vector<double>& levels, Arguments... arguments) {
    std::vector<std::pair<double, double>> quantiles;
    without_gil([&] {
      Draws draws;
      (fiducial.*fill)(arguments..., draws);
      for (const double level : levels) {
        const MonteCarloLimit limit = quantile_with_error(draws, level);
        quantiles.emplace_back(limit.value, limit.error);
      }
    });
    return quantiles;
  };
}

void bind_fiducial(py::module_& module) {
  py::class_<Fiducial>(module, "Fiducial")
      .def(py::init([](const PositiveSample& sample, size_t n_draws, std::uint64_t seed, unsigned workers) {
        Fiducial fiducial;
        without_gil([&] {
          require(fiducial.fit(sample.detects, sample.limits, n_draws, seed, workers),
                  "the censored normal fit of the cube roots did not converge");
        });
        return fiducial;
      }))
      .def_property_readonly("mu", [](const Fiducial& fiducial) { return fiducial.cube_roots().mu; })
      .def_property_readonly("sigma", [](const Fiducial& fiducial) { return fiducial.cube_roots().sigma; })
      .def_property_readonly("shape", &Fiducial::shape)
      .def_property_readonly("censored_share", &Fiducial::censored_share)
      .def_property_readonly("n_redrawn", &Fiducial::n_redrawn)
      .def("means", quantiles_of<>(&Fiducial::means))
      .def("count_means",
           [](const Fiducial& fiducial, double mean) {
             RankCounts counts;
             without_gil([&] {
               Draws draws;
               fiducial.means(draws);
               counts = kernels().count_ranks(draws.data(), draws.size(), mean, mean);
             });
             return std::make_pair(counts.below, counts.not_above);
           })
      .def("shapes", quantiles_of<>(&Fiducial::shapes))
      .def("scales", quantiles_of<>(&Fiducial::scales))
      .def("percentiles", quantiles_of<double>(&Fiducial::percentiles))
      .def("future_means", quantiles_of<double>(&Fiducial::future_means))
      .def("future_order_statistics", quantiles_of<double, double, size_t>(&Fiducial::future_order_statistics));
}

}  // namespace

void bind_models(py::module_& module) {
  module.def("share_among_limits", share_among_limits);
  module.def("adjusted_significance", adjusted_significance);
  module.def("gamma_critical_values", [](double n, double shape, double significance) {
    const GammaCriticalValues found = gamma_critical_values(n, shape, significance);
    return std::make_pair(found.anderson_darling, found.kolmogorov_smirnov);
  });
  bind_lognormal(module);
  bind_fiducial(module);
}

}  // namespace uclstats::bindings
