#include "bindings.hpp"

void pifa_fast::bindings::bind_antenna(py::module_& module) {
  py::class_<Rectangle>(module, "Rectangle")
      .def(py::init<double, double, std::optional<double>, double>(), "length"_a, "width"_a,
           "short_width"_a, "short_offset"_a);
  py::class_<Semicircle>(module, "Semicircle").def(py::init<double>(), "radius"_a);
  py::class_<Antenna>(module, "Antenna")
      .def(py::init<Plate, double, double, double, double, double>(), "plate"_a, "height"_a,
           "eps_r"_a, "tan_delta"_a, "conductivity"_a, "thickness"_a);
  py::class_<Illumination>(module, "Illumination")
      .def(py::init([](bool negative, double pedestal) {
             using Kind = Illumination::Kind;
             return Illumination{negative ? Kind::negative_pedestal : Kind::cosine_pedestal,
                                 pedestal};
           }),
           "negative"_a, "pedestal"_a);
}
