#include "bindings.hpp"

void pifa_fast::bindings::bind_field(py::module_& module) {
  static constexpr auto field = [](const py::array& e_theta, const py::array& e_phi) {
    return FieldInput{input<Complex>(e_theta), input<Complex>(e_phi)};
  };
  module.def(
      "directivity",
      [](py::array e_theta, py::array e_phi, double power, py::array out) {
        call_without_gil(directivity, field(e_theta, e_phi), power, output<double>(out));
      },
      "e_theta"_a, "e_phi"_a, "power"_a, "out"_a);
  module.def(
      "axial_ratio",
      [](py::array e_theta, py::array e_phi, py::array out) {
        call_without_gil(axial_ratio, field(e_theta, e_phi), output<double>(out));
      },
      "e_theta"_a, "e_phi"_a, "out"_a);
  module.def(
      "circular_components",
      [](py::array e_theta, py::array e_phi, py::array rhcp, py::array lhcp) {
        call_without_gil(circular_components, field(e_theta, e_phi), output<Complex>(rhcp),
                         output<Complex>(lhcp));
      },
      "e_theta"_a, "e_phi"_a, "rhcp"_a, "lhcp"_a);
  module.def(
      "ludwig3_components",
      [](py::array e_theta, py::array e_phi, py::array phi, py::array co, py::array cross) {
        call_without_gil(ludwig3_components, field(e_theta, e_phi), values(phi),
                         output<Complex>(co), output<Complex>(cross));
      },
      "e_theta"_a, "e_phi"_a, "phi"_a, "co"_a, "cross"_a);
}
