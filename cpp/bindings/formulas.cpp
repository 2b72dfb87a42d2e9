// Functions of a few numbers, applied to arrays. Each input holds one value, or one per output.
#include <array>

#include "bindings.hpp"
#include "runtime/errors.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::bindings {
namespace {

/// out[i] = function(inputs[i]...), at a rough cost of `nanoseconds` each.
template <class Function, class... Arrays>
void apply(py::array out, double nanoseconds, Function function, const Arrays&... inputs) {
  const std::array views{values(inputs)...};
  const auto results = output<decltype(function((void(inputs), 0.0)...))>(out);
  for (const Values& view : views) {
    if (view.size() != 1) detail::require_size("an input", view.size(), results.size);
  }
  const auto piece = static_cast<std::size_t>(1e5 / nanoseconds) + 1;
  without_gil([&] {
    detail::parallel_ranges(results.size, piece, nanoseconds, [&](detail::Range task) {
      for (std::size_t i = task.begin; i < task.end(); ++i) {
        results.data[i] = std::apply(
            [&](const auto&... view) { return function(view[view.size() == 1 ? 0 : i]...); },
            views);
      }
    });
  });
}

template <class Result>
void bind_match(py::module_& module, const char* name, Result (*function)(Complex, double)) {
  module.def(
      name,
      [function](py::array resistance, py::array reactance, py::array z0, py::array out) {
        apply(
            out, 30, [&](double r, double x, double line) { return function({r, x}, line); },
            resistance, reactance, z0);
      },
      "resistance"_a, "reactance"_a, "z0"_a, "out"_a);
}

template <class Result, class Method>
void bind_slot(py::module_& module, const char* name, const char* size_name,
               Result (*function)(double, double, double, Method),
               Method (*method_named)(const std::string&)) {
  module.def(
      name,
      [=](const std::string& method, py::array size, py::array height, py::array frequency,
          py::array out) {
        const Method chosen = method_named(method);
        apply(
            out, 300, [&](double s, double h, double f) { return function(s, h, f, chosen); }, size,
            height, frequency);
      },
      "method"_a, py::arg(size_name), "height"_a, "frequency"_a, "out"_a);
}

void bind_open_end(py::module_& module, const char* name,
                   double (*function)(const Strip&, double, Extension, std::optional<double>)) {
  module.def(
      name,
      [function](const std::string& method, py::array width, py::array height, py::array frequency,
                 py::array eps_r, py::array thickness, py::array length, py::array out) {
        const Extension chosen = extension_named(method);
        apply(
            out, chosen == Extension::fringing ? 1e5 : 500,
            [&](double w, double h, double f, double eps, double t, double l) {
              return function({w, h, eps, t}, f, chosen, l > 0 ? std::optional(l) : std::nullopt);
            },
            width, height, frequency, eps_r, thickness, length);
      },
      "method"_a, "width"_a, "height"_a, "frequency"_a, "eps_r"_a, "thickness"_a, "length"_a,
      "out"_a);
}

void bind_strip(py::module_& module, const char* name, double Microstrip::* value) {
  module.def(
      name,
      [value](py::array width, py::array height, py::array eps_r, py::array thickness,
              py::array out) {
        apply(
            out, 300,
            [&](double w, double h, double eps, double t) {
              return microstrip({w, h, eps, t}).*value;
            },
            width, height, eps_r, thickness);
      },
      "width"_a, "height"_a, "eps_r"_a, "thickness"_a, "out"_a);
}

template <class Choice>
Choice named(const std::string& name, std::initializer_list<std::pair<const char*, Choice>> known) {
  for (const auto& [text, choice] : known) {
    if (name == text) return choice;
  }
  throw py::value_error("unknown method " + name);
}

}  // namespace

EndSlot end_slot_named(const std::string& name) {
  return named<EndSlot>(name, {{"aperture", EndSlot::aperture},
                               {"voltage_source", EndSlot::voltage_source},
                               {"cavity", EndSlot::cavity}});
}

Extension extension_named(const std::string& name) {
  return named<Extension>(name, {{"hammerstad", Extension::hammerstad},
                                 {"wiener_hopf", Extension::wiener_hopf},
                                 {"kirschning", Extension::kirschning},
                                 {"fringing", Extension::fringing}});
}

SideSlot side_slot_named(const std::string& name) {
  return named<SideSlot>(name, {{"booker", SideSlot::booker}, {"cavity", SideSlot::cavity}});
}

void bind_formulas(py::module_& module) {
  bind_match(module, "reflection_coefficient", reflection_coefficient);
  bind_match(module, "return_loss_db", return_loss_db);
  bind_match(module, "vswr", vswr);
  bind_match(module, "mismatch_loss_db", mismatch_loss_db);
  bind_strip(module, "strip_impedance", &Microstrip::impedance);
  bind_strip(module, "strip_eps_effective", &Microstrip::eps_effective);
  bind_open_end(module, "edge_extension", edge_extension);
  bind_open_end(module, "end_slot_susceptance", end_slot_susceptance);
  bind_slot(module, "end_slot_conductance", "width", end_slot_conductance, end_slot_named);
  bind_slot(module, "side_slot_admittance", "length", side_slot_admittance, side_slot_named);
}

}  // namespace pifa_fast::bindings
