#include "array/coupling.hpp"
#include "bindings.hpp"

namespace pifa_fast::bindings {
namespace {

using detail::CoupledEquations;
using detail::Radiators;

/// A model's copies. Python keeps the model alive.
struct Array {
  const RimModel& model;
  Feed feed;
  std::shared_ptr<const detail::Layout> layout;
  std::size_t modes;
};

template <auto method>
void radiate(const Radiators& self, py::array coefficients, py::array theta, py::array phi,
             py::array e_theta, py::array e_phi) {
  call_without_gil(method, self, input<Complex>(coefficients), values(theta), values(phi),
                   FieldOutput{output<Complex>(e_theta), output<Complex>(e_phi)});
}

}  // namespace

void bind_array(py::module_& module) {
  module.def(
      "array_factor",
      [](py::array positions, py::array weights, py::array theta, py::array phi, double frequency,
         py::array out) {
        const Span<const double> rows = input<double>(positions);
        std::vector<Placement> all;
        for (std::size_t i = 0; i + 1 < rows.size; i += 2) {
          all.push_back({rows.data[i], rows.data[i + 1], 0});
        }
        call_without_gil(&array_factor, all, input<Complex>(weights), values(theta), values(phi),
                         frequency, output<Complex>(out));
      },
      "positions"_a, "weights"_a, "theta"_a, "phi"_a, "frequency"_a, "out"_a);

  py::class_<Radiators>(module, "Radiators")
      .def("far_field", radiate<&Radiators::far_field>, "coefficients"_a, "theta"_a, "phi"_a,
           "e_theta"_a, "e_phi"_a)
      .def("pattern", radiate<&Radiators::pattern>, "coefficients"_a, "theta"_a, "phi"_a,
           "e_theta"_a, "e_phi"_a)
      .def(
          "overlaps",
          [](const Radiators& self, py::array out) {
            call_without_gil(&Radiators::overlaps, self, output<Complex>(out));
          },
          "out"_a)
      .def(
          "power",
          [](const Radiators& self, py::array coefficients) {
            return made_without_gil(
                [&, view = input<Complex>(coefficients)] { return self.power(view); });
          },
          "coefficients"_a);

  py::class_<CoupledEquations>(module, "CoupledEquations")
      .def_property_readonly("drive", &CoupledEquations::drive)
      .def_property_readonly("rest", &CoupledEquations::rest)
      .def_property_readonly("unit", &CoupledEquations::unit)
      .def_property_readonly("sheet_resistance",
                             [](const CoupledEquations& self) { return self.square().resistance; })
      .def_property_readonly("probe_resistance", &CoupledEquations::probe_resistance)
      .def_property_readonly("loss", &CoupledEquations::loss)
      .def(
          "fill",
          [](const CoupledEquations& self, py::array out) {
            call_without_gil(&CoupledEquations::fill, self, output<Complex>(out));
          },
          "out"_a)
      .def("radiators", [](const CoupledEquations& self) {
        return made_without_gil([&] { return self.radiators(); });
      });

  py::class_<Array>(module, "Array")
      .def(py::init([](const RimModel& model, const Probe& probe, py::array placements,
                       double growth, bool coupled, std::size_t modes) {
             const Span<const double> rows = input<double>(placements);
             std::vector<Placement> all;
             for (std::size_t i = 0; i + 2 < rows.size; i += 3) {
               all.push_back({rows.data[i], rows.data[i + 1], rows.data[i + 2]});
             }
             const auto layout = made_without_gil([&] {
               return std::make_shared<detail::Layout>(model.antenna().plate, growth, all, coupled);
             });
             return Array{model, feed(probe), layout, modes};
           }),
           "model"_a, "probe"_a, "placements"_a, "growth"_a, "coupled"_a, "modes"_a,
           py::keep_alive<1, 2>())
      .def("warnings", [](const Array& self) { return self.layout->warnings(); })
      .def(
          "equations",
          [](const Array& self, double frequency) {
            return made_without_gil([&] {
              return CoupledEquations(self.layout, dynamic_cast<const ModalModel&>(self.model),
                                      self.feed, frequency, self.modes);
            });
          },
          "frequency"_a)
      .def(
          "alone",
          [](const Array& self, double frequency) {
            return made_without_gil(
                [&] { return Radiators(self.layout, self.model, self.feed, frequency); });
          },
          "frequency"_a);
}

}  // namespace pifa_fast::bindings
