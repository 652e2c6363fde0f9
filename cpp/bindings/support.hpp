// What the bindings share. Each views its arrays, allocates the output, releases the GIL and calls the core. Arguments
// are checked in Python; what is checked here is only what could otherwise read outside an array.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <chrono>
#include <exception>
#include <optional>
#include <thread>

#include "uclstats/base/parallel.hpp"
#include "uclstats/batch/batch.hpp"

namespace uclstats::bindings {

namespace py = pybind11;

template <class T>
using Contiguous = py::array_t<T, py::array::c_style | py::array::forcecast>;
using Strided = py::array_t<double, py::array::forcecast>;
using Flags = std::optional<Contiguous<bool>>;
using Offsets = std::optional<Contiguous<std::int64_t>>;

// A daemon thread that asks for the GIL while Python shuts down is unwound by force, which C++ frames do not survive.
// It waits here for the process to end instead, as it does by itself from Python 3.14 on.
inline void retake_gil(PyThreadState* state) {
  struct ParkIfUnwound {
    bool is_unwinding = true;
    ~ParkIfUnwound() {
      while (is_unwinding) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } guard;
  PyEval_RestoreThread(state);
  guard.is_unwinding = false;
}

inline thread_local PyThreadState* released_state = nullptr;
struct SignalRaised {};  // the Python exception waits in the thread's state

inline void check_signals() {
  PyThreadState* const state = released_state;
  retake_gil(state);
  const bool raised = PyErr_CheckSignals() != 0;
  released_state = PyEval_SaveThread();
  if (raised) throw SignalRaised{};
}

template <class Work>
void without_gil(const Work& work) {
  PyThreadState* const state = released_state = PyEval_SaveThread();
  std::exception_ptr failure;
  try {
    InterruptScope interruptible(check_signals);
    work();
  } catch (...) {
    failure = std::current_exception();
  }
  retake_gil(state);
  if (failure && PyErr_Occurred()) throw py::error_already_set();
  if (failure) std::rethrow_exception(failure);
}

inline void require(bool condition, const char* message) {
  if (!condition) throw py::value_error(message);
}

// A matrix with a data set in each row, or a vector: one data set, or with offsets several.
inline Batch view(const Strided& values, const Flags& nondetect, const Offsets& offsets) {
  constexpr py::ssize_t kItem = sizeof(double);
  const py::ssize_t last = values.ndim() - 1;
  require(last == 0 || (last == 1 && !offsets), "values must be a vector or a matrix");
  require(!nondetect || nondetect->size() == values.size(), "nondetect must match the values");
  Batch batch;
  batch.values = values.data();
  batch.count = last ? values.shape(0) : 1;
  batch.row_length = values.shape(last);
  batch.row_stride = values.strides(0) / kItem;
  batch.value_stride = values.strides(last) / kItem;
  if (nondetect) batch.nondetect = reinterpret_cast<const std::uint8_t*>(nondetect->data());
  if (offsets) {
    const std::int64_t *first = offsets->data(), *end = first + offsets->size();
    require(first != end && *first >= 0 && std::is_sorted(first, end) && end[-1] <= values.size() &&
                (values.size() <= 1 || batch.value_stride == 1),
            "offsets must ascend within contiguous values");
    batch.offsets = first;
    batch.count = offsets->size() - 1;
  }
  return batch;
}

void bind_batch(py::module_& module);
void bind_special(py::module_& module);
void bind_models(py::module_& module);
void bind_censored(py::module_& module);
void bind_statistics(py::module_& module);
void bind_reductions(py::module_& module);
void bind_ufuncs(py::module_& module);
void bind_rules(py::module_& module);
void bind_text(py::module_& module);
void bind_trend(py::module_& module);

}  // namespace uclstats::bindings
