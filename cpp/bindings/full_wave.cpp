#include "bindings.hpp"
#include "board/pifa_solver.hpp"
#include "models/model_access.hpp"
#include "structure/structure_access.hpp"

namespace pifa_fast::bindings {
namespace {

using detail::Frame;
using detail::Ring;
using detail::Sparse;
using detail::Vec2;
using detail::Vec3;
using detail::fullwave::DielectricRegion;
using detail::fullwave::LocalFunction;
using detail::fullwave::Mesh;
using detail::fullwave::Patch;
using detail::fullwave::Piece;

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

/// Each ring has the inside on its left.
py::dict described(const DielectricRegion& region, const Frame& frame) {
  const auto& block = region.block;
  py::list rings;
  for (const Ring& ring : region.outline()) {
    std::vector<double> numbers;
    for (const Vec2& corner : ring) {
      const Vec3 point = frame.outer(block.frame.outer(at_level(corner, 0)));
      numbers.insert(numbers.end(), {point[0], point[1]});
    }
    rings.append(table_of(numbers, 2));
  }
  return py::dict("rings"_a = rings, "z"_a = std::pair(block.box.low[2], block.box.high[2]),
                  "permittivity"_a = block.permittivity, "frequency"_a = block.frequency,
                  "tolerance"_a = region.wall_tolerance());
}

/// As the reference's `Mesh` reads it, in the user's axes. It has nothing of the metal's loss or of
/// the blocks' insides.
py::dict described(const Mesh& mesh) {
  const Frame& frame = mesh.frame;
  std::vector<bool> on_metal(mesh.functions);
  for (const Piece& piece : mesh.pieces) {
    for (const LocalFunction& local : piece.locals) {
      if (local.has_current()) on_metal[local.function] = true;
    }
  }
  std::vector<double> pieces, locals;
  for (std::size_t index = 0; index < mesh.patches.size(); ++index) {
    const Patch& patch = mesh.patches[index];
    for (std::size_t i = patch.pieces.begin; i < patch.pieces.end(); ++i) {
      const Piece& piece = mesh.pieces[i];
      const auto& [a, b, c, d] = piece.corners;
      for (const Vec3& vector : {frame.outer(a), frame.outer(b), frame.outer(c), frame.outer(d),
                                 frame.turned(piece.axes[0]), frame.turned(piece.axes[1])}) {
        pieces.insert(pieces.end(), vector.part, vector.part + 3);
      }
      pieces.insert(pieces.end(), {piece.radius, piece.edge_relief, static_cast<double>(index),
                                   patch.metal ? 1.0 : 0.0, patch.solid ? 1.0 : 0.0,
                                   patch.foil.thickness, patch.foil.conductivity});
      for (const LocalFunction& local : piece.locals) {
        if (!on_metal[local.function]) continue;
        locals.insert(locals.end(),
                      {static_cast<double>(i), static_cast<double>(local.function),
                       static_cast<double>(local.axis), local.mean, local.slope, local.divergence});
      }
    }
  }
  py::list ports, blocks, charge_terms;
  for (const Sparse& term : mesh.charge_terms) charge_terms.append(table_of(term));
  for (const Sparse& port : mesh.ports) ports.append(table_of(port));
  for (const auto& region : mesh.regions) blocks.append(described(region, frame));
  return py::dict("pieces"_a = table_of(pieces, 25), "functions"_a = table_of(locals, 6),
                  "inductance"_a = table_of(mesh.inductance), "charge_terms"_a = charge_terms,
                  "ports"_a = ports, "blocks"_a = blocks,
                  "infinite_ground"_a = mesh.on_infinite_ground,
                  "conductivity"_a = mesh.conductivity, "frequency"_a = mesh.fineness.frequency,
                  "refine"_a = mesh.fineness.refine);
}

}  // namespace

void bind_full_wave(py::module_& module) {
  py::class_<FullWaveModel, Model>(module, "FullWaveModel")
      .def(
          py::init([](const Antenna& antenna, py::handle cutouts, py::handle pins, bool fills_plate,
                      py::handle ground, double refine, py::handle sheets, py::handle blocks) {
            const FullWaveOptions options{refine,
                                          cutouts_of(cutouts),
                                          pins_of(pins),
                                          fill_of(fills_plate),
                                          sheets_of(sheets),
                                          blocks_of(blocks)};
            return made_without_gil(
                [&, own = ground_of(ground)] { return FullWaveModel(antenna, own, options); });
          }),
          "antenna"_a, "cutouts"_a, "pins"_a, "fills_plate"_a, "ground"_a, "refine"_a, "sheets"_a,
          "blocks"_a)
      .def(
          "drawing",
          [](const FullWaveModel& model, const std::optional<Probe>& probe) {
            return fields_of(model.drawing(feed(probe)));
          },
          "probe"_a)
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
      .def("mesh_frequency", &FullWaveModel::mesh_frequency, "frequency"_a)
      .def(
          "on_mesh_for",
          [](const FullWaveModel& model, double top) {
            return made_without_gil([&] { return model.on_mesh_for(top); });
          },
          "top"_a)
      .def(
          "losses",
          [](const FullWaveModel& model, const Probe& probe, double frequency) {
            const Losses lost =
                made_without_gil([&] { return model.losses(feed(probe), frequency); });
            return std::pair(lost.metal, lost.dielectric);
          },
          "probe"_a, "frequency"_a)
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
      // The rest is geometry, for the reference.
      .def("remote_feed",
           [](const FullWaveModel& model) {
             const Feed found = detail::ModelAccess::pifa_solver(model).pifa().remote_feed();
             return std::tuple(found.x, found.y, found.radius);
           })
      .def(
          "has_room",
          [](const FullWaveModel& model, double x, double y) {
            return detail::ModelAccess::pifa_solver(model).pifa().has_room(x, y);
          },
          "x"_a, "y"_a)
      .def(
          "is_shorted",
          [](const FullWaveModel& model, const Probe& probe) {
            return detail::ModelAccess::pifa_solver(model).pifa().is_shorted(feed(probe));
          },
          "probe"_a)
      .def(
          "mesh",
          [](const FullWaveModel& model, const Probe& probe, double frequency) {
            model.unknowns(feed(probe), frequency);  // which checks both
            return described(
                *detail::ModelAccess::pifa_solver(model).fed(feed(probe), frequency).mesh());
          },
          "probe"_a, "frequency"_a);
  module.def(
      "mesh_of",
      [](const Structure& structure, double frequency) {
        return described(
            made_without_gil([&] { return detail::StructureAccess::mesh(structure, frequency); }));
      },
      "structure"_a, "frequency"_a);
}

}  // namespace pifa_fast::bindings
