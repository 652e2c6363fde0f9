#include "support.hpp"
#include "uclstats/kernels/kernels.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace uclstats;
  pybind11::list supported;
  for (size_t index = 0; const Kernels* set = supported_kernels(index); ++index) supported.append(set->name);
  module.attr("SIMD") = kernels().name;
  module.attr("SUPPORTED_SIMD") = pybind11::tuple(supported);
  module.attr("COMPILER") = UCLSTATS_COMPILER;
  module.attr("VERSION") = UCLSTATS_VERSION;
  module.def("available_threads", available_threads);

  bindings::bind_batch(module);
  bindings::bind_special(module);
  bindings::bind_models(module);
  bindings::bind_censored(module);
  bindings::bind_statistics(module);
  bindings::bind_reductions(module);
  bindings::bind_ufuncs(module);
  bindings::bind_rules(module);
  bindings::bind_text(module);
  bindings::bind_trend(module);
}
