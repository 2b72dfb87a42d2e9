#include "bindings.hpp"
#include "board/pifa_solver.hpp"
#include "models/model_access.hpp"

namespace pifa_fast::bindings {
namespace {

using namespace detail::fullwave;
using Spans = std::array<std::array<double, 2>, 2>;    // along x and y
using Corners = std::array<std::array<double, 3>, 2>;  // a box's lowest and highest

template <class Part>
Part spanning(const Spans& spans) {
  return {{spans[0][0], spans[0][1]}, {spans[1][0], spans[1][1]}};
}

detail::Box box_of(const Corners& c) {
  return {{c[0][0], c[0][1], c[0][2]}, {c[1][0], c[1][1], c[1][2]}};
}

py::array_t<double> table_of(const std::vector<double>& numbers, std::size_t width) {
  return py::array_t<double>({numbers.size() / width, width}, numbers.data());
}

py::array_t<double> table_of(const Sparse& entries) {
  std::vector<double> numbers;
  for (const auto& [row, column, value] : entries) {
    numbers.insert(numbers.end(), {static_cast<double>(row), static_cast<double>(column), value});
  }
  return table_of(numbers, 3);
}

/// As the reference's `Mesh` reads it.
py::dict described(const Mesh& mesh) {
  std::vector<double> pieces, shares;
  for (std::size_t i = 0; i < mesh.pieces.size(); ++i) {
    const Piece& piece = mesh.pieces[i];
    for (const auto& vector : {piece.corners[0], piece.corners[1], piece.corners[2],
                               piece.corners[3], piece.axes[0], piece.axes[1]}) {
      pieces.insert(pieces.end(), vector.part, vector.part + 3);
    }
    pieces.insert(pieces.end(), {piece.radius, piece.edge_relief});
    for (const Share& share : piece.shares) {
      shares.insert(shares.end(),
                    {static_cast<double>(i), static_cast<double>(share.function),
                     static_cast<double>(share.axis), share.mean, share.slope, share.charge});
    }
  }
  py::dict losses;
  for (const auto& [thickness, entries] : mesh.losses)
    losses[py::float_(thickness)] = table_of(entries);
  return py::dict("pieces"_a = table_of(pieces, 20), "shares"_a = table_of(shares, 6),
                  "inductance"_a = table_of(mesh.inductance), "losses"_a = losses,
                  "drive"_a = table_of(mesh.ports.at(0)));
}

py::tuple arrays_of(const std::vector<CellCurrent>& cells) {
  const auto count = static_cast<py::ssize_t>(cells.size());
  constexpr py::ssize_t step = sizeof(CellCurrent), real = sizeof(double);
  return py::make_tuple(
      py::array_t<double>({count, py::ssize_t{4}, py::ssize_t{3}}, {step, 3 * real, real},
                          cells[0].corners[0].data()),
      py::array_t<double>({count}, {step}, &cells[0].area),
      py::array_t<Complex>({count, py::ssize_t{3}}, {step, 2 * real}, cells[0].current.data()));
}

void bind_full_wave_model(py::module_& module) {
  py::class_<FullWaveModel, Model>(module, "FullWaveModel")
      .def(py::init([](const Antenna& antenna, const std::optional<Spans>& ground, double refine,
                       const std::vector<Spans>& cutouts, const std::vector<Probe>& pins) {
             FullWaveOptions options{refine};
             for (const Spans& cutout : cutouts)
               options.cutouts.push_back(spanning<Cutout>(cutout));
             for (const auto& [x, y, radius] : pins) options.pins.push_back({x, y, radius});
             return FullWaveModel(antenna,
                                  ground ? std::optional(spanning<Ground>(*ground)) : std::nullopt,
                                  options);
           }),
           "antenna"_a, "ground"_a, "refine"_a, "cutouts"_a, "pins"_a)
      // Unlike the other models, it has no field without a feed, and one direction may take long.
      .def(
          "far_field_shortcut",
          [](const FullWaveModel&, double) { return py::cpp_function([](const py::args&) {}); },
          "largest_angle"_a)
      .def(
          "far_field_at",
          [](const FullWaveModel& model, double theta, double phi, double frequency,
             const std::optional<Probe>& probe) {
            const Field field = made_without_gil(
                [&] { return model.far_field(theta, phi, frequency, feed(probe)); });
            return std::pair(field.e_theta, field.e_phi);
          },
          "theta"_a, "phi"_a, "frequency"_a, "probe"_a)
      .def(
          "feed_warnings",
          [](const FullWaveModel& model, const Probe& probe, double frequency) {
            return model.warnings(feed(probe), frequency);
          },
          "probe"_a, "frequency"_a)
      .def("natural_frequency",
           [](const FullWaveModel& model) {
             return made_without_gil([&] { return model.natural_frequency(); });
           })
      .def(
          "unknowns",
          [](const FullWaveModel& model, const Probe& probe, double frequency) {
            return made_without_gil([&] { return model.unknowns(feed(probe), frequency); });
          },
          "probe"_a, "frequency"_a)
      .def(
          "mesh_error",
          [](const FullWaveModel& model, const Probe& probe, py::array frequency) {
            const Values hertz = values(frequency);
            return made_without_gil([&] { return model.mesh_error(feed(probe), hertz); });
          },
          "probe"_a, "frequency"_a)
      .def(
          "currents",
          [](const FullWaveModel& model, const Probe& probe, double frequency) {
            return arrays_of(
                made_without_gil([&] { return model.currents(feed(probe), frequency); }));
          },
          "probe"_a, "frequency"_a)
      .def(
          "mesh",
          [](const FullWaveModel& model, const Probe& probe, double frequency) {
            model.unknowns(feed(probe), frequency);  // which checks both
            return described(
                *detail::ModelAccess::pifa_solver(model).fed(feed(probe), frequency).mesh());
          },
          "probe"_a, "frequency"_a);
}

/// For tests of the solver on metal that is no PIFA: sheets with one strip port.
Complex sheets_impedance(const std::vector<Corners>& sheets, const Corners& port, std::size_t axis,
                         bool on_infinite_ground, double frequency, double refine) {
  Conductors conductors{{}, {}, {{box_of(port), axis}}, on_infinite_ground};
  for (const Corners& sheet : sheets) conductors.sheets.push_back({box_of(sheet)});
  return made_without_gil([&] {
    const double k = wavenumber(frequency);
    return input_impedance(*Solver(conductors, {frequency, refine}).response(k, {}), k);
  });
}

}  // namespace

void bind_full_wave(py::module_& module) {
  bind_full_wave_model(module);
  module.def("sheets_impedance", sheets_impedance, "sheets"_a, "port"_a, "axis"_a,
             "on_infinite_ground"_a, "frequency"_a, "refine"_a);
}

}  // namespace pifa_fast::bindings
