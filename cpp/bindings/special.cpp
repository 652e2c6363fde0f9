// The special functions, over arrays.
#include "support.hpp"
#include "uclstats/limits/land.hpp"
#include "uclstats/special/gamma_function.hpp"
#include "uclstats/special/incomplete_gamma.hpp"

namespace uclstats::bindings {
namespace {

// Runs fill(first, count, out) over the elements in interruptible runs.
template <class Fill>
py::array_t<double> elementwise(size_t size, const Fill& fill) {
  constexpr size_t kRun = 1 << 13;
  py::array_t<double> result(size);
  without_gil([&, out = result.mutable_data()] {
    for (size_t first = 0; first < size; first += kRun) {
      if (first) checkpoint();
      fill(first, std::min(kRun, size - first), out + first);
    }
  });
  return result;
}

template <bool (*Function)(const double*, size_t, double*)>
py::tuple polygamma(const Contiguous<double>& x) {
  bool all_positive = true;
  const auto result = elementwise(x.size(), [&, in = x.data()](size_t first, size_t count, double* out) {
    all_positive &= Function(in + first, count, out);
  });
  return py::make_tuple(result, all_positive);
}

py::array_t<double> chi2_quantiles(const Strided& p, const Strided& df) {
  require(p.size() == df.size(), "p and df must match");
  return elementwise(p.size(), [p = p.unchecked<1>(), df = df.unchecked<1>()](size_t first, size_t count, double* out) {
    std::vector<double> shapes(count), tails(count);
    for (size_t i = 0; i < count; ++i) shapes[i] = df(first + i) / 2, tails[i] = p(first + i);
    invert_gamma(shapes.data(), tails.data(), false, count, out);
    for (size_t i = 0; i < count; ++i) {
      const bool is_left = std::isnan(out[i]) && !std::isnan(shapes[i] + tails[i]);
      out[i] = 2 * (is_left ? GammaDistribution(shapes[i]).quantile(tails[i]) : out[i]);
    }
  });
}

py::array_t<double> land_factors(const Strided& sd_log, const Strided& n, const Strided& level) {
  require(sd_log.size() == n.size() && n.size() == level.size(), "sd_log, n and level must match");
  const auto s = sd_log.unchecked<1>(), size = n.unchecked<1>(), at = level.unchecked<1>();
  return elementwise(n.size(), [&](size_t first, size_t count, double* out) {
    for (size_t i = first; i < first + count; ++i) *out++ = land_h(s(i), size(i), at(i));
  });
}

}  // namespace

void bind_special(py::module_& module) {
  module.def("digamma", polygamma<digamma>);
  module.def("trigamma", polygamma<trigamma>);
  module.def("chi2_quantiles", chi2_quantiles);
  module.def("land_factors", land_factors);
  module.def("land_h", land_h);
}

}  // namespace uclstats::bindings
