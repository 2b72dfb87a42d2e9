// What the binding files share. The Python layer has converted and allocated every array.
#pragma once

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <functional>
#include <optional>
#include <tuple>

#include "pifa_fast/pifa_fast.hpp"

namespace pifa_fast::bindings {

namespace py = pybind11;
using namespace py::literals;

void bind_antenna(py::module_& module);
void bind_array(py::module_& module);
void bind_circuit(py::module_& module);
void bind_field(py::module_& module);
void bind_formulas(py::module_& module);
void bind_free_form(py::module_& module);
void bind_full_wave(py::module_& module);
void bind_math(py::module_& module);
void bind_models(py::module_& module);
void bind_moment_matrices(py::module_& module);
void bind_runtime(py::module_& module);
void bind_stored(py::module_& module);
void bind_structure(py::module_& module);

/// The Python layer's `Shortcut` for a bound Model.
py::object far_field_shortcut(const py::object& model, double largest_angle);

EndSlot end_slot_named(const std::string& name);
Extension extension_named(const std::string& name);
SideSlot side_slot_named(const std::string& name);

using Probe = std::tuple<double, double, double>;  // x, y, radius

inline Feed feed(const Probe& probe) {
  return {std::get<0>(probe), std::get<1>(probe), std::get<2>(probe)};
}

inline std::optional<Feed> feed(const std::optional<Probe>& probe) {
  return probe ? std::optional(feed(*probe)) : std::nullopt;
}

/// From the Python layer's parts, by their attributes.
Drawing drawing_of(py::handle given);
std::vector<Sheet> sheets_of(py::handle given);
std::vector<Block> blocks_of(py::handle given);
std::vector<Cutout> cutouts_of(py::handle given);
std::vector<Pin> pins_of(py::handle given);
std::optional<Ground> ground_of(py::handle given);
inline Fill fill_of(bool fills_plate) { return fills_plate ? Fill::plate : Fill::board; }

/// The arguments of the Python layer's Structure.
py::dict fields_of(const Drawing& drawing);
/// The cells' corners, areas and currents.
py::tuple arrays_of(const std::vector<CellCurrent>& cells);

/// A view of an aligned float64 array with any strides.
Values values(const py::array& array);

template <class T>
void require_contiguous(const py::array& array) {
  if (!py::isinstance<py::array_t<T, py::array::c_style>>(array)) {
    throw py::value_error("expected a C-contiguous array of " +
                          py::str(py::dtype::of<T>()).cast<std::string>());
  }
}

template <class T>
Span<const T> input(const py::array& array) {
  require_contiguous<T>(array);
  return {static_cast<const T*>(array.data()), static_cast<std::size_t>(array.size())};
}

template <class T>
Span<T> output(py::array& array) {
  require_contiguous<T>(array);
  return {static_cast<T*>(array.mutable_data()), static_cast<std::size_t>(array.size())};
}

/// display(stage, fraction done, seconds) is called during a long solve, and with None at its end.
void set_progress_display(py::function display);

/// Runs `work` with the GIL released, and stops it if a signal handler raises, as Ctrl-C's does.
void without_gil(const std::function<void()>& work);

/// Calls function(arguments...) that way. The arguments are made while the GIL is still held.
template <class Function, class... Arguments>
void call_without_gil(Function&& function, const Arguments&... arguments) {
  without_gil([&] { std::invoke(function, arguments...); });
}

/// Returns make(), called that way.
template <class Make>
auto made_without_gil(Make&& make) {
  std::optional<decltype(make())> made;
  without_gil([&] { made.emplace(make()); });
  return std::move(*made);
}

}  // namespace pifa_fast::bindings
