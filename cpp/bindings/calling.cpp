#include <chrono>
#include <exception>
#include <thread>

#include "bindings.hpp"

namespace pifa_fast::bindings {
namespace {

// At shutdown, Python before 3.14 ends a daemon thread that asks for the GIL by unwinding its
// stack, which aborts the process in C++ frames. Such a thread sleeps here instead.
void take_gil(PyThreadState* thread) {
  struct SleepIfUnwound {
    bool unwinding = true;
    ~SleepIfUnwound() {
      while (unwinding) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } guard;
  PyEval_RestoreThread(thread);
  guard.unwinding = false;
}

/// A signal handler has raised, and Python holds its exception.
struct Interrupted {};

}  // namespace

void without_gil(const std::function<void()>& work) {
  PyThreadState* const thread = PyEval_SaveThread();
  bool interrupted = false;
  std::exception_ptr error;
  try {
    const InterruptCheck check([&] {
      take_gil(thread);
      interrupted = PyErr_CheckSignals() != 0;
      PyEval_SaveThread();
      if (interrupted) throw Interrupted{};
    });
    work();
  } catch (...) {
    error = std::current_exception();
  }
  take_gil(thread);
  if (interrupted) throw py::error_already_set();
  if (error) std::rethrow_exception(error);
}

Values values(const py::array& array) {
  if (!py::isinstance<py::array_t<double>>(array) ||
      !(array.flags() & py::detail::npy_api::NPY_ARRAY_ALIGNED_)) {
    throw py::value_error("expected an aligned array of float64");
  }
  std::vector<Values::Dimension> dimensions;
  for (py::ssize_t axis = 0; axis < array.ndim(); ++axis) {
    dimensions.push_back({static_cast<std::size_t>(array.shape(axis)),
                          array.strides(axis) / static_cast<py::ssize_t>(sizeof(double))});
  }
  return {static_cast<const double*>(array.data()), dimensions};
}

}  // namespace pifa_fast::bindings
