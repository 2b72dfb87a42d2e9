// For one direction, pybind11's dispatch and the Python layer's checks would cost more than the
// field. So this one function is written against the C API.
#include <algorithm>
#include <cmath>

#include "bindings.hpp"

namespace pifa_fast::bindings {
namespace {

struct Target {
  py::object owner;
  const Model& model;
  double resonance, largest_angle;
};

PyObject* field_or_none(PyObject* capsule, PyObject* const* arguments, Py_ssize_t count) {
  const Target& target = *static_cast<Target*>(PyCapsule_GetPointer(capsule, nullptr));
  if (count != 4 || !PyFloat_Check(arguments[0]) || !PyFloat_Check(arguments[1])) Py_RETURN_NONE;
  if (arguments[2] != Py_None && !PyFloat_Check(arguments[2])) Py_RETURN_NONE;
  const double theta = PyFloat_AS_DOUBLE(arguments[0]), phi = PyFloat_AS_DOUBLE(arguments[1]);
  if (std::max(std::abs(theta), std::abs(phi)) > target.largest_angle) Py_RETURN_NONE;
  try {
    std::optional<Feed> own;
    if (arguments[3] != Py_None) own = feed(py::handle(arguments[3]).cast<Probe>());
    const Field field = target.model.far_field(
        theta, phi, arguments[2] == Py_None ? target.resonance : PyFloat_AS_DOUBLE(arguments[2]),
        own);
    return py::make_tuple(field.e_theta, field.e_phi).release().ptr();
  } catch (const std::exception&) {
    PyErr_Clear();
    Py_RETURN_NONE;  // the ordinary call raises it
  }
}

PyMethodDef definition{"field_or_none",
                       reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(field_or_none)),
                       METH_FASTCALL, nullptr};

}  // namespace

py::object far_field_shortcut(const py::object& model, double largest_angle) {
  const auto& core = model.cast<const Model&>();
  const py::capsule target(new Target{model, core, core.resonance().frequency, largest_angle},
                           [](void* held) { delete static_cast<Target*>(held); });
  PyObject* function = PyCFunction_New(&definition, target.ptr());
  if (!function) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(function);
}

}  // namespace pifa_fast::bindings
