// ROS, maximum likelihood and the Kaplan-Meier distribution, for one data set.
#include "support.hpp"
#include "uclstats/models/censored_fit.hpp"
#include "uclstats/models/gamma_model.hpp"
#include "uclstats/models/kaplan_meier.hpp"
#include "uclstats/models/ros.hpp"
#include "uclstats/special/normal.hpp"

namespace uclstats::bindings {
namespace {

py::array_t<double> to_array(const std::vector<double>& values) {
  return py::array_t<double>(static_cast<py::ssize_t>(values.size()), values.data());
}

Batch view_one(const Strided& values, const Flags& nondetect) {
  require(values.ndim() == 1, "values must be a vector");
  return view(values, nondetect, {});
}

struct ModelInput {
  Family family;
  Sample detects;
  std::vector<double> limits;

  ModelInput(const Batch& batch, int family_index) : family(static_cast<Family>(family_index)) {
    batch.load(0, detects, limits);
    require(detects.size() >= 2, "there must be two detects");
    detects.take_moments();
    if (family == Family::kNormal) return;
    require(detects.is_positive() && (limits.empty() || limits.front() > 0), "the values must be positive");
    detects.take_logs();
  }
};

py::tuple ros(const Strided& values, const Flags& nondetect, int family) {
  const Batch batch = view_one(values, nondetect);
  Ros regression;
  double mean = kInfinity, sd = kInfinity;
  without_gil([&] {
    const ModelInput input(batch, family);
    require(input.detects.varies(), "the detects must vary");
    if (!regression.fit(input.family, input.detects, input.limits)) return;
    mean = regression.completed().mean();
    sd = regression.completed().moments.sd * regression.completed().unit;
  });
  return py::make_tuple(to_array(regression.predictions()), mean, sd, regression.n_floored());
}

py::tuple censored_fit(const Strided& values, const Flags& nondetect, int family, const std::vector<double>& sides,
                       double level) {
  const Batch batch = view_one(values, nondetect);
  Estimates estimates{};
  std::vector<double> mean_limits;
  without_gil([&] {
    const ModelInput input(batch, family);
    const CensoredFit fit(CensoredLikelihood(input.family, input.detects, input.limits));
    estimates = fit.estimates();
    for (const double side : sides) mean_limits.push_back(fit.mean_limit(side * normal_quantile(level)));
  });
  const py::tuple parameters = py::make_tuple(estimates.parameters[0], estimates.parameters[1]);
  return py::make_tuple(estimates.mean, estimates.sd, parameters, mean_limits);
}

// The shape and scale of values above a location. NaN unless all are finite and above it, and the detects vary.
std::pair<double, double> gamma_fit(const Contiguous<double>& values,
                                    const std::optional<Contiguous<double>>& given_limits, double location) {
  std::pair<double, double> found{kNaN, kNaN};
  without_gil([&] {
    Sample detects;
    std::vector<double> limits;
    const auto take = [location](const Contiguous<double>& from, std::vector<double>& to) {
      to.assign(from.data(), from.data() + from.size());
      for (double& value : to) value -= location;
      return std::all_of(to.begin(), to.end(), [](double value) { return value > 0 && value < kInfinity; });
    };
    if (!take(values, detects.values) || (given_limits && !take(*given_limits, limits))) return;
    detects.arrange();
    if (!detects.varies()) return;
    detects.take_moments();
    detects.take_logs();
    if (limits.empty()) {
      const double shape = gamma_shape_mle(detects.log_gap);
      found = {shape, detects.centre / shape};
    } else {
      sort_values(limits);
      const Estimates estimates = CensoredFit(CensoredLikelihood(Family::kGamma, detects, limits)).estimates();
      found = {estimates.parameters[0], estimates.parameters[1]};
    }
  });
  return found;
}

py::tuple kaplan_meier_steps(const Strided& values, const Flags& nondetect) {
  const Batch batch = view_one(values, nondetect);
  Sample detects;
  std::vector<double> limits, cumulative;
  without_gil([&] {
    batch.load(0, detects, limits);
    cumulative = kaplan_meier_cumulative(detects.values, limits);
  });
  return py::make_tuple(to_array(detects.values), to_array(cumulative));
}

}  // namespace

void bind_censored(py::module_& module) {
  module.def("ros", ros);
  module.def("censored_fit", censored_fit);
  module.def("gamma_fit", gamma_fit);
  module.def("kaplan_meier_steps", kaplan_meier_steps);
}

}  // namespace uclstats::bindings
