// SciPy's own resamples: NumPy's generators, reductions of what they draw, and intervals from kept draws.
#include "uclstats/resampling/reductions.hpp"

#include "support.hpp"
#include "uclstats/resampling/intervals.hpp"

namespace uclstats::bindings {
namespace {

// NumPy's bitgen_t, which a BitGenerator's capsule points to.
struct NumpyBitGenerator {
  void* state;
  std::uint64_t (*next_uint64)(void*);
  std::uint32_t (*next_uint32)(void*);
};

// The sample's number, the kind, the values, the parameter, skips_nan and in_floats.
using Request = std::tuple<size_t, int, Contiguous<double>, double, bool, bool>;

// Appends its output, of the values' shape but for the last axis, to `outputs`.
Reduction reduction_of(const Request& request, bool is_pairwise, size_t n_columns, unsigned workers,
                       py::list& outputs) {
  const auto& [sample, number, values, parameter, skips_nan, in_floats] = request;
  const auto kind = static_cast<ReductionKind>(number);
  std::vector<py::ssize_t> shape(values.shape(), values.shape() + values.ndim());
  require(
      values.size() > 0 && !shape.empty() && shape.back() >= 2 && static_cast<size_t>(shape.back()) <= kLargestSample,
      "a sample must have 2 to 1,000,000,000 values");
  require(kind != ReductionKind::kQuantile || (parameter >= 0 && parameter <= 1), "a probability is from 0 to 1");
  const auto size = static_cast<size_t>(std::exchange(shape.back(), static_cast<py::ssize_t>(n_columns)));
  py::array_t<double> out(shape);
  outputs.append(out);
  return {kind,      values.data(), values.size() / size, size,   parameter, skips_nan,
          in_floats, is_pairwise,   out.mutable_data(),   workers};
}

// The reductions, and the indices of each sample's first few resamples.
py::tuple resampled(const std::vector<Request>& requests, bool is_pairwise, const std::vector<size_t>& sizes,
                    WordStream& stream, bool is_legacy, size_t n_resamples, size_t batch, size_t n_shown,
                    unsigned workers) {
  require(batch > 0 && n_shown <= n_resamples, "batch must be positive, and n_shown within n_resamples");
  py::list outputs, shown;
  std::vector<ResampledSample> samples;
  for (const size_t size : sizes) {
    require(size >= 2 && size <= kLargestSample, "a sample must have 2 to 1,000,000,000 values");
    py::array_t<std::uint32_t> indices({n_shown, size});
    shown.append(indices);
    samples.push_back({size, {}, indices.mutable_data(), n_shown});
  }
  for (const Request& request : requests) {
    ResampledSample& sample = samples.at(std::get<0>(request));
    sample.reductions.push_back(reduction_of(request, is_pairwise, n_resamples, workers, outputs));
    require(sample.reductions.back().size == sample.size, "the values must match their sample");
  }
  without_gil([&] { reduce_resamples(samples, stream, is_legacy, n_resamples, batch); });
  return py::make_tuple(outputs, shown);
}

// The jackknife of one sample, if any. The others are taken whole.
py::list jackknifed(const std::vector<Request>& requests, bool is_pairwise, std::optional<size_t> sample,
                    unsigned workers) {
  py::list outputs;
  for (const Request& request : requests) {
    const auto& values = std::get<2>(request);
    const bool is_whole = std::get<0>(request) != sample;
    const Reduction reduction =
        reduction_of(request, is_pairwise, is_whole ? 1 : values.shape(values.ndim() - 1), workers, outputs);
    without_gil([&] { is_whole ? reduce_whole(reduction) : reduce_jackknife(reduction); });
  }
  return outputs;
}

// A row for each data set: low, high and the standard error.
py::array_t<double> kept_intervals(const Contiguous<double>& draws, const Contiguous<double>& estimates,
                                   const Contiguous<double>& accelerations, int method, double tail, bool may_be_sorted,
                                   unsigned workers) {
  const auto count = static_cast<size_t>(estimates.size());
  const auto size = static_cast<size_t>(draws.shape(draws.ndim() - 1));
  require(size >= 2 && static_cast<size_t>(draws.size()) == count * size && accelerations.size() == estimates.size(),
          "each data set needs two draws, an estimate and an acceleration");
  require(tail > 0 && tail < 1, "the tail must be within (0, 1)");
  const KeptDraws kept{draws.data(), estimates.data(), accelerations.data(), count, size, may_be_sorted, workers};
  py::array_t<double> table({count, size_t{3}});
  without_gil([&, out = table.mutable_data()]() {
    std::vector<DrawnInterval> found(count);
    intervals_of(kept, static_cast<IntervalMethod>(method), tail, found.data());
    for (size_t row = 0; row < count; ++row) {
      out[3 * row] = found[row].low;
      out[3 * row + 1] = found[row].high;
      out[3 * row + 2] = found[row].standard_error;
    }
  });
  return table;
}

}  // namespace

void bind_reductions(py::module_& module) {
  using Halves = std::pair<std::uint64_t, std::uint64_t>;
  py::class_<WordStream>(module, "WordStream");
  py::class_<Pcg64, WordStream>(module, "Pcg64")
      .def(py::init([](Halves state, Halves increment, bool has_spare, std::uint32_t spare) {
        return new Pcg64({state.first, state.second}, {increment.first, increment.second}, has_spare, spare);
      }))
      .def("state", [](const Pcg64& self) {
        return py::make_tuple(self.state.high, self.state.low, self.has_spare, self.spare);
      });
  py::class_<MersenneTwister, WordStream>(module, "MersenneTwister")
      .def(py::init([](const Contiguous<std::uint32_t>& key, size_t position) {
        require(key.size() == kTwisterWords && position <= kTwisterWords, "the state must be of 624 words");
        auto stream = std::make_unique<MersenneTwister>();
        std::copy_n(key.data(), kTwisterWords, stream->key.begin());
        stream->position = position;
        return stream;
      }))
      .def_static("seeded", MersenneTwister::seeded)
      .def("state", [](const MersenneTwister& self) { return py::make_tuple(self.key, self.position); });
  py::class_<CalledStream, WordStream>(module, "CalledStream").def(py::init([](const py::capsule& capsule) {
    const auto* source = static_cast<NumpyBitGenerator*>(PyCapsule_GetPointer(capsule.ptr(), "BitGenerator"));
    if (!source) throw py::error_already_set();
    auto stream = std::make_unique<CalledStream>();
    stream->state = source->state;
    stream->next = source->next_uint32;
    return stream;
  }));
  module.def("resampled", resampled);
  module.def("jackknifed", jackknifed);
  module.def("kept_intervals", kept_intervals);
}

}  // namespace uclstats::bindings
