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

PyObject* progress_display = nullptr;  // kept until the process ends

/// Needs the GIL. False if the display has raised.
bool show_progress(const std::optional<Progress>& progress, double seconds) {
  PyObject* result =
      PyObject_CallFunction(progress_display, "zdd", progress ? progress->stage : nullptr,
                            progress ? progress->done : 1.0, seconds);
  Py_XDECREF(result);
  return result != nullptr;
}

}  // namespace

void set_progress_display(py::function display) { progress_display = display.release().ptr(); }

void without_gil(const std::function<void()>& work) {
  PyThreadState* const thread = PyEval_SaveThread();
  bool interrupted = false, shown = false;
  std::optional<std::chrono::steady_clock::time_point> first_check;
  std::exception_ptr error;
  try {
    const InterruptCheck check([&] {
      take_gil(thread);
      interrupted = PyErr_CheckSignals() != 0;
      const auto now = std::chrono::steady_clock::now();
      first_check = first_check.value_or(now);
      if (const auto progress = current_progress(); progress && progress_display && !interrupted) {
        shown = true;
        interrupted =
            !show_progress(progress, std::chrono::duration<double>(now - *first_check).count());
      }
      PyEval_SaveThread();
      if (interrupted) throw Interrupted{};
    });
    work();
  } catch (...) {
    error = std::current_exception();
  }
  take_gil(thread);
  std::optional<py::error_already_set> raised;
  if (interrupted) raised.emplace();
  if (shown && !show_progress({}, 0)) raised.emplace();
  if (raised) throw *raised;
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
