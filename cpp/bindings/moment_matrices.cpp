#include "structure/moment_matrices.hpp"

#include "bindings.hpp"
#include "fullwave/currents.hpp"

namespace pifa_fast::bindings {
namespace {

using detail::fullwave::MeshHints;
using detail::fullwave::MomentMatrices;

/// Calls visit(one, other, size) for rows of two points and, if they are 7 wide, a size.
template <class Visit>
void for_each_hint(const py::array& table, std::size_t width, Visit&& visit) {
  const Span<const double> all = input<double>(table);
  for (const double* row = all.data; row + width <= all.data + all.size; row += width) {
    visit(detail::Vec3{row[0], row[1], row[2]}, detail::Vec3{row[3], row[4], row[5]},
          row[width - 1]);
  }
}

MeshHints hints_of(const py::array& cuts, const py::array& grains, const py::array& pixels) {
  MeshHints hints;
  for_each_hint(cuts, 7,
                [&](auto from, auto to, double size) { hints.cuts.push_back({{from, to}, size}); });
  for_each_hint(grains, 7, [&](auto low, auto high, double size) {
    hints.grains.push_back({{low, high}, size});
  });
  for_each_hint(pixels, 6,
                [&](auto low, auto high, double) { hints.pixels.push_back({low, high}); });
  return hints;
}

/// The pieces of metal: their centres, and each pair of a function and a piece that it reaches.
py::tuple supports_of(const detail::fullwave::Mesh& mesh) {
  std::vector<bool> on_metal(mesh.functions);
  for (const auto& piece : mesh.pieces) {
    for (const auto& local : piece.locals) {
      if (local.has_current()) on_metal[local.function] = true;
    }
  }
  std::vector<double> centres;
  std::vector<std::int64_t> pairs;
  for (const auto& piece : mesh.pieces) {
    const std::size_t before = pairs.size();
    for (const auto& local : piece.locals) {
      if (!on_metal[local.function]) continue;
      pairs.push_back(static_cast<std::int64_t>(local.function));
      pairs.push_back(static_cast<std::int64_t>(centres.size() / 3));
    }
    const detail::Vec3 centre = mesh.frame.outer(piece.centre);
    if (pairs.size() > before) centres.insert(centres.end(), centre.part, centre.part + 3);
  }
  return py::make_tuple(
      py::array_t<double>({centres.size() / 3, std::size_t{3}}, centres.data()),
      py::array_t<std::int64_t>({pairs.size() / 2, std::size_t{2}}, pairs.data()));
}

py::array_t<double> array_of(const detail::Matrix& matrix) {
  return py::array_t<double>({matrix.rows(), matrix.columns()},
                             {matrix.stride() * sizeof(double), sizeof(double)}, matrix[0]);
}

/// Points, and a sparse matrix from the functions to their moments: rows, columns and metres.
py::tuple dipoles_of(const detail::fullwave::Mesh& mesh) {
  const detail::CurrentShares found = current_shares(mesh);
  std::vector<double> points, metres;
  std::vector<std::int64_t> places;
  for (const detail::Vec3& point : found.points)
    points.insert(points.end(), point.part, point.part + 3);
  for (const auto& [point, function, axis, moment] : found.shares) {
    places.insert(places.end(), {3 * std::int64_t{point} + axis, function});
    metres.push_back(moment);
  }
  return py::make_tuple(
      py::array_t<double>({found.points.size(), std::size_t{3}}, points.data()),
      py::array_t<std::int64_t>({metres.size(), std::size_t{2}}, places.data()),
      py::array_t<double>(static_cast<py::ssize_t>(metres.size()), metres.data()));
}

/// The far field of real moments at points, each [point, xyz].
void radiate_dipoles(py::array points, py::array moments, double frequency, bool on_infinite_ground,
                     bool on_grid, py::array theta, py::array phi, py::array e_theta,
                     py::array e_phi) {
  const Span<const double> at = input<double>(points), own = input<double>(moments);
  if (at.size < 3 || at.size != own.size) throw py::value_error("expected a moment at each point");
  std::vector<detail::CurrentElement> elements;
  for (std::size_t i = 0; i + 3 <= at.size; i += 3) {
    elements.push_back({{at.data[i], at.data[i + 1], at.data[i + 2]},
                        {own.data[i], own.data[i + 1], own.data[i + 2]}});
  }
  using detail::RadiatingCurrents;
  call_without_gil(
      on_grid ? &RadiatingCurrents::grid : &RadiatingCurrents::scattered,
      RadiatingCurrents(std::move(elements), wavenumber(frequency), on_infinite_ground),
      values(theta), values(phi), FieldOutput{output<Complex>(e_theta), output<Complex>(e_phi)});
}

}  // namespace

void bind_moment_matrices(py::module_& module) {
  module.def("radiate_dipoles", radiate_dipoles, "points"_a, "moments"_a, "frequency"_a,
             "on_infinite_ground"_a, "on_grid"_a, "theta"_a, "phi"_a, "e_theta"_a, "e_phi"_a);
  using Matrices = MomentMatrices;
  py::class_<Matrices, std::shared_ptr<Matrices>>(module, "MomentMatrices")
      .def(py::init([](py::handle drawing, double mesh_frequency, double refine, py::array cuts,
                       py::array grains, py::array pixels) {
             return made_without_gil(
                 [&, own = drawing_of(drawing), hints = hints_of(cuts, grains, pixels)] {
                   return std::make_shared<Matrices>(
                       own, detail::fullwave::Fineness{mesh_frequency, refine}, hints);
                 });
           }),
           "drawing"_a, "mesh_frequency"_a, "refine"_a, "cuts"_a, "grains"_a, "pixels"_a)
      .def_property_readonly("size", [](const Matrices& self) { return self.mesh().functions; })
      .def("supports", [](const Matrices& self) { return supports_of(self.mesh()); })
      .def("drives",
           [](const Matrices& self) {
             detail::Matrix drives(self.mesh().ports.size(), self.mesh().functions);
             for (std::size_t port = 0; port < drives.rows(); ++port) {
               for (const auto& entry : self.mesh().ports[port])
                 drives[port][entry.row] += entry.value;
             }
             return array_of(drives);
           })
      .def(
          "mixture",
          [](const Matrices& self, double frequency, double reactance, double slope, double loss) {
            const std::size_t size = self.mesh().functions;
            py::array_t<double> out({size, size});
            const detail::MatrixBlock square(out.mutable_data(), size, size, size);
            without_gil(
                [&] { self.write({reactance, slope, loss}, wavenumber(frequency), square); });
            return out;
          },
          "frequency"_a, "reactance"_a, "slope"_a, "loss"_a)
      .def(
          "radiation",
          [](const Matrices& self, double frequency, double top, double order) {
            const detail::RuleFloor floor{wavenumber(top), order};
            return array_of(
                made_without_gil([&] { return self.radiation(wavenumber(frequency), floor); }));
          },
          "frequency"_a, "top"_a = 0, "order"_a = 0)
      .def("dipoles", [](const Matrices& self) { return dipoles_of(self.mesh()); })
      .def(
          "currents",
          [](const Matrices& self, py::array amperes) {
            const Span<const Complex> given = input<Complex>(amperes);
            if (given.size != self.mesh().functions) throw py::value_error("expected a current");
            return arrays_of(cell_currents(self.mesh(), {given.data, given.data + given.size}));
          },
          "amperes"_a);
}

}  // namespace pifa_fast::bindings
