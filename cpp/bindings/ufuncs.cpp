// NumPy ufuncs that stand in for SciPy's. The core takes the ordinary real elements, and SciPy's own ufunc all others,
// so poles, complex numbers and special.errstate behave as they do there.
#include <cfenv>
#include <cmath>
#include <cstring>

#include "support.hpp"
#include "uclstats/kernels/kernels.hpp"
#include "uclstats/special/incomplete_gamma.hpp"

namespace uclstats::bindings {
namespace {

// NumPy's PyUFuncGenericFunction, and PyUFunc_FromFuncAndData with its place in NumPy's table of functions. They are
// part of its stable binary interface, so the build needs none of its headers.
using Loop = void (*)(char** arrays, const Py_intptr_t* length, const Py_intptr_t* strides, void* data);
using MakeUfunc = PyObject* (*)(Loop* loops, void* const* data, const char* types, int n_types, int n_in, int n_out,
                                int identity, const char* name, const char* doc, int unused);
constexpr size_t kMakeUfuncSlot = 1;
constexpr int kNoIdentity = -1;

constexpr size_t kRun = 512, kMostInputs = 2;

// Leaves NaN where SciPy is to answer.
using Compute = void (*)(const double (&inputs)[kMostInputs][kRun], size_t count, double* out);

void compute_digamma(const double (&inputs)[kMostInputs][kRun], size_t count, double* out) {
  const double* x = inputs[0];
  kernels().digamma(x, count, out);
  for (size_t i = 0; i < count; ++i) out[i] = x[i] > 1e-300 && x[i] < 1e300 ? out[i] : kNaN;
}

template <bool IsUpper>
void compute_inverse(const double (&inputs)[kMostInputs][kRun], size_t count, double* out) {
  invert_gamma(inputs[0], inputs[1], IsUpper, count, out);
}

// What one loop needs. NumPy keeps pointers to all of this, so it is never freed.
struct LoopData {
  py::object theirs;
  py::dtype type;
  size_t n_in;
  Compute compute;
};

// A Python error is left set, which NumPy raises when the loop returns.
void ask_scipy(const LoopData& data, char** arrays, const Py_intptr_t* strides,
               const std::vector<Py_intptr_t>& places) {
  py::gil_scoped_acquire gil;
  if (PyErr_Occurred()) return;
  try {
    const auto size = data.type.itemsize(), count = static_cast<py::ssize_t>(places.size());
    py::list inputs;
    for (size_t k = 0; k < data.n_in; ++k) {
      py::array input(data.type, std::vector<py::ssize_t>{count});
      for (py::ssize_t i = 0; i < count; ++i)
        std::memcpy(input.mutable_data(i), arrays[k] + places[i] * strides[k], size);
      inputs.append(input);
    }
    py::array found(data.type, std::vector<py::ssize_t>{count});
    data.theirs(*inputs, found);
    for (py::ssize_t i = 0; i < count; ++i)
      std::memcpy(arrays[data.n_in] + places[i] * strides[data.n_in], found.data(i), size);
  } catch (py::error_already_set& error) {
    error.restore();
  }
}

// T is void for a type that the core does not take.
template <class T>
void loop(char** arrays, const Py_intptr_t* length, const Py_intptr_t* strides, void* given) {
  constexpr size_t kMostLeft = 1 << 14;
  const LoopData& data = *static_cast<LoopData*>(given);
  std::vector<Py_intptr_t> left;
  // In reduce and accumulate, each result is the next element's input.
  const Py_intptr_t run = strides[data.n_in] == 0 || arrays[data.n_in] == arrays[0] + strides[0] ? 1 : kRun;
  for (Py_intptr_t first = 0; first < *length; first += run) {
    const Py_intptr_t count = std::min(run, *length - first);
    if constexpr (std::is_void_v<T>) {
      for (Py_intptr_t i = 0; i < count; ++i) left.push_back(first + i);
    } else {
      const auto element = [&](size_t k, Py_intptr_t i) {
        return reinterpret_cast<T*>(arrays[k] + (first + i) * strides[k]);
      };
      double inputs[kMostInputs][kRun], found[kRun];
      for (size_t k = 0; k < data.n_in; ++k)
        for (Py_intptr_t i = 0; i < count; ++i) inputs[k][i] = *element(k, i);
      data.compute(inputs, count, found);
      // An element that is left keeps its input, which may be the same array.
      for (Py_intptr_t i = 0; i < count; ++i) {
        if (std::isnan(found[i]))
          left.push_back(first + i);
        else
          *element(data.n_in, i) = static_cast<T>(found[i]);
      }
    }
    if (left.size() >= kMostLeft || ((run == 1 || first + count == *length) && !left.empty())) {
      std::feclearexcept(FE_ALL_EXCEPT);
      ask_scipy(data, arrays, strides, left);
      left.clear();
    }
  }
  // Lanes that were not used may have raised these, and NumPy would warn of them.
  constexpr int kReported = FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW | FE_UNDERFLOW;
  if (std::fetestexcept(kReported)) std::feclearexcept(kReported);
}

// With SciPy's name, docstring and loops, in its order, so that NumPy chooses the same types.
py::object ufunc_like(const py::object& theirs, const py::capsule& ufunc_api) {
  struct Kept {
    std::string name, doc, types;
    std::vector<Loop> loops;
    std::vector<void*> data;
  };
  auto& kept = *new Kept{py::str(theirs.attr("__name__")), py::str(theirs.attr("__doc__")), {}, {}, {}};
  const Compute compute = kept.name == "psi"           ? compute_digamma
                          : kept.name == "gammaincinv" ? compute_inverse<false>
                                                       : compute_inverse<true>;
  const size_t n_in = kept.name == "psi" ? 1 : 2;
  for (const py::handle signature : theirs.attr("types")) {
    const char code = signature.cast<std::string>().back();
    const py::dtype type(std::string(1, code));
    kept.loops.push_back(code == 'd' ? loop<double> : code == 'f' ? loop<float> : loop<void>);
    kept.data.push_back(new LoopData{theirs, type, n_in, compute});
    kept.types.append(n_in + 1, static_cast<char>(type.num()));
  }
  const auto make = reinterpret_cast<MakeUfunc>(ufunc_api.get_pointer<void*>()[kMakeUfuncSlot]);
  PyObject* ufunc = make(kept.loops.data(), kept.data.data(), kept.types.data(), static_cast<int>(kept.loops.size()),
                         static_cast<int>(n_in), 1, kNoIdentity, kept.name.c_str(), kept.doc.c_str(), 0);
  if (!ufunc) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(ufunc);
}

}  // namespace

void bind_ufuncs(py::module_& module) { module.def("ufunc_like", ufunc_like); }

}  // namespace uclstats::bindings
