// Chosen fields for each of many data sets.
#include "support.hpp"

namespace uclstats::bindings {
namespace {

std::vector<field::Index> fields_of(std::string_view columns) {
  std::vector<field::Index> fields;
  fields.reserve(columns.size());
  for (const unsigned char column : columns) {
    require(column < field::kCount, "no such field");
    fields.push_back(static_cast<field::Index>(column));
  }
  return fields;
}

py::array_t<double> evaluate(const Strided& values, const Flags& nondetect, const Offsets& offsets,
                             const Offsets& positions, const py::bytes& columns, const BatchOptions& options) {
  const std::vector<field::Index> fields = fields_of(columns);
  Batch batch = view(values, nondetect, offsets);
  require(!positions || static_cast<size_t>(positions->size()) == batch.count, "each data set needs a position");
  if (positions) batch.positions = positions->data();
  py::array_t<double> table({batch.count, fields.size()});
  without_gil([&, out = table.mutable_data()] { evaluate_batch(batch, fields, options, out); });
  return table;
}

// The same as a function of one plain vector of doubles, where making arrays and converting options at each call would
// take longer than the work. It gives None for any other input.
py::cpp_function vector_evaluator(const py::bytes& columns, const BatchOptions& options) {
  return py::cpp_function([fields = fields_of(columns), options](const py::handle& x) -> py::object {
    if (!py::isinstance<Strided>(x)) return py::none();
    const auto values = py::reinterpret_borrow<Strided>(x);
    if (values.ndim() != 1 || !(values.flags() & py::detail::npy_api::NPY_ARRAY_ALIGNED_)) return py::none();
    const Batch batch = view(values, {}, {});
    std::vector<double> row(fields.size());
    without_gil([&] { evaluate_batch(batch, fields, options, row.data()); });
    return py::cast(row);
  });
}

BatchOptions batch_options(double level, size_t n_resamples, std::uint64_t seed, unsigned workers, size_t seed_period,
                           bool kaplan_meier_on_full_data, const std::optional<std::array<double, 4>>& prior,
                           std::shared_ptr<RuleSet> rules, const std::optional<py::bytes>& only) {
  BatchOptions options;
  options.level = level;
  options.n_resamples = n_resamples;
  options.seed = seed;
  options.workers = workers;
  options.seed_period = seed_period;
  options.kaplan_meier_on_full_data = kaplan_meier_on_full_data;
  if (prior) options.prior = {(*prior)[0], (*prior)[1], (*prior)[2], (*prior)[3]};
  options.rules = std::move(rules);
  if (only) options.only = stages_of(fields_of(*only));
  return options;
}

}  // namespace

void bind_batch(py::module_& module) {
  using namespace py::literals;
  py::list fields;
  for (const FieldInfo& info : kFields) fields.append(info.name);
  module.attr("FIELDS") = py::tuple(fields);
  module.attr("LARGEST_SD_LOG") = CalibratedPrior{}.largest_sd_log;
  module.attr("SMALLEST_SHAPE") = CalibratedPrior{}.smallest_shape;
  py::class_<BatchOptions>(module, "BatchOptions")
      .def(py::init(&batch_options), py::kw_only(), "level"_a, "n_resamples"_a, "seed"_a, "workers"_a,
           "seed_period"_a = 0, "kaplan_meier_on_full_data"_a = true, "prior"_a = py::none(), "rules"_a = py::none(),
           "only"_a = py::none());
  module.def("evaluate", evaluate);
  module.def("vector_evaluator", vector_evaluator);
}

}  // namespace uclstats::bindings
