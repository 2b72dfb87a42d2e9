#include <tuple>

#include "bindings.hpp"

namespace pifa_fast::bindings {
namespace {

std::pair<double, double> as_pair(QLimits limits) { return {limits.single_mode, limits.tm_and_te}; }

template <class Built, class Options>
std::unique_ptr<Built> built(const Antenna& antenna, const Options& options) {
  return made_without_gil([&] { return std::make_unique<Built>(antenna, options); });
}

void bind_model(py::module_& module) {
  py::class_<Model>(module, "Model")
      .def_property_readonly("whole_sphere", &Model::whole_sphere)
      .def("warnings", &Model::warnings)
      .def(
          "q_limits",
          [](const Model& model, double frequency) { return as_pair(model.q_limits(frequency)); },
          "frequency"_a)
      .def(
          "resonance",
          [](const Model& model, const std::optional<Probe>& probe) {
            const auto solve = [&] { return model.resonance(feed(probe)); };
            const Resonance r = probe ? made_without_gil(solve) : solve();
            return std::tuple(r.frequency, r.q, r.q_radiation, r.q_dielectric, r.q_conductor,
                              r.efficiency);
          },
          "probe"_a)
      .def(
          "efficiency",
          [](const Model& model, double frequency, const std::optional<Probe>& probe) {
            return made_without_gil([&] { return model.efficiency(frequency, feed(probe)); });
          },
          "frequency"_a, "probe"_a)
      .def("far_field_shortcut", far_field_shortcut, "largest_angle"_a)
      .def(
          "far_field_at",
          [](const Model& model, double theta, double phi, double frequency,
             const std::optional<Probe>& probe) {
            const Field field = model.far_field(theta, phi, frequency, feed(probe));
            return std::pair(field.e_theta, field.e_phi);
          },
          "theta"_a, "phi"_a, "frequency"_a, "probe"_a)
      .def(
          "far_field",
          [](const Model& model, py::array theta, py::array phi, py::array frequency,
             const std::optional<Probe>& probe, py::array e_theta, py::array e_phi) {
            call_without_gil([&](const auto&... views) { model.far_field(views..., feed(probe)); },
                             values(theta), values(phi), values(frequency),
                             FieldOutput{output<Complex>(e_theta), output<Complex>(e_phi)});
          },
          "theta"_a, "phi"_a, "frequency"_a, "probe"_a, "e_theta"_a, "e_phi"_a)
      .def(
          "pattern",
          [](const Model& model, py::array theta, py::array phi, double frequency,
             const std::optional<Probe>& probe, py::array e_theta, py::array e_phi) {
            call_without_gil([&](const auto&... views) { model.pattern(views..., feed(probe)); },
                             values(theta), values(phi), frequency,
                             FieldOutput{output<Complex>(e_theta), output<Complex>(e_phi)});
          },
          "theta"_a, "phi"_a, "frequency"_a, "probe"_a, "e_theta"_a, "e_phi"_a)
      .def(
          "radiated_power",
          [](const Model& model, py::array frequency, const std::optional<Probe>& probe,
             py::array out) {
            call_without_gil(
                [&](const auto&... views) { model.radiated_power(views..., feed(probe)); },
                values(frequency), output<double>(out));
          },
          "frequency"_a, "probe"_a, "out"_a)
      .def(
          "peak",
          [](const Model& model, double frequency, const std::optional<Probe>& probe) {
            const Peak peak = made_without_gil([&] { return model.peak(frequency, feed(probe)); });
            return std::tuple(peak.directivity, peak.theta, peak.phi);
          },
          "frequency"_a, "probe"_a)
      .def(
          "impedance",
          [](const Model& model, const Probe& probe, py::array frequency, py::array out) {
            call_without_gil([&](const auto&... views) { model.impedance(feed(probe), views...); },
                             values(frequency), output<Complex>(out));
          },
          "probe"_a, "frequency"_a, "out"_a)
      .def(
          "impedance_map",
          [](const Model& model, py::array x, py::array y, double frequency, double probe_radius,
             py::array out) {
            call_without_gil(
                [&](const auto&... views) { model.impedance_map(views..., probe_radius); },
                values(x), values(y), frequency, output<Complex>(out));
          },
          "x"_a, "y"_a, "frequency"_a, "probe_radius"_a, "out"_a);
}

void bind_cavity_model(py::module_& module) {
  py::class_<CavityModel, RimModel>(module, "CavityModel")
      .def(py::init([](const Antenna& antenna, bool fringing,
                       std::optional<Illumination> illumination, bool side_slots,
                       std::optional<std::pair<int, int>> mode) {
             CavityOptions options{fringing, illumination, side_slots};
             if (mode) options.mode = ModeIndex{mode->first, mode->second};
             return built<CavityModel>(antenna, options);
           }),
           "antenna"_a, "fringing"_a, "illumination"_a, "side_slots"_a, "mode"_a)
      .def_property_readonly("edge_extension", &CavityModel::edge_extension);
}

void bind_line_model(py::module_& module) {
  py::class_<LineModel, RimModel>(module, "LineModel")
      .def(py::init([](const Antenna& antenna, int slots, const std::string& end_slot,
                       const std::string& extension, const std::string& side_slot) {
             return built<LineModel>(
                 antenna, LineOptions{slots, end_slot_named(end_slot), extension_named(extension),
                                      side_slot_named(side_slot)});
           }),
           "antenna"_a, "slots"_a, "end_slot"_a, "extension"_a, "side_slot"_a)
      .def_property_readonly("edge_extension", &LineModel::edge_extension);
}

void bind_modal_model(py::module_& module) {
  py::class_<ModalModel, RimModel>(module, "ModalModel")
      .def(py::init([](const Antenna& antenna, double cutoff, bool tilt) {
             return built<ModalModel>(antenna, ModalOptions{cutoff, tilt});
           }),
           "antenna"_a, "cutoff"_a, "tilt"_a)
      .def_property_readonly("edge_extension", &ModalModel::edge_extension)
      .def("mode_count", &ModalModel::mode_count, "frequency"_a)
      .def(
          "voltage",
          [](const ModalModel& model, py::array x, py::array y, double frequency,
             const std::optional<Probe>& probe, py::array out) {
            call_without_gil([&](const auto&... views) { model.voltage(views..., feed(probe)); },
                             values(x), values(y), frequency, output<Complex>(out));
          },
          "x"_a, "y"_a, "frequency"_a, "probe"_a, "out"_a);
}

}  // namespace

void bind_models(py::module_& module) {
  bind_model(module);
  py::class_<RimModel, Model>(module, "RimModel");
  bind_cavity_model(module);
  bind_line_model(module);
  bind_modal_model(module);
  module.def("q_limits", [](double ka) { return as_pair(q_limits(ka)); }, "ka"_a);
}

}  // namespace pifa_fast::bindings
