// Responses as tables of numbers, for files and for workers. "Solutions" in docs/files.md gives
// their columns. Every number that comes in is checked, since a file may hold anything.
#include <stdexcept>

#include "bindings.hpp"
#include "board/pifa_solver.hpp"
#include "fullwave/currents.hpp"
#include "fullwave/stored_solver.hpp"
#include "models/model_access.hpp"
#include "structure/structure_access.hpp"

namespace pifa_fast::detail::fullwave {

struct ResponseAccess {
  static auto parts(const Response& response) {
    return std::tie(response.terms_, response.basis_, response.reduced_);
  }
};

}  // namespace pifa_fast::detail::fullwave

namespace pifa_fast::bindings {
namespace stored {

using namespace detail;
using namespace detail::fullwave;
using Shape = std::vector<std::size_t>;
using Numbers = py::array_t<double, py::array::c_style | py::array::forcecast>;

constexpr std::size_t piece_columns = 24, piece_current_columns = 6;
constexpr std::size_t voxel_columns = 11, voxel_current_columns = 14;
constexpr std::size_t any_size = std::numeric_limits<std::size_t>::max(), most_count = 1 << 30;
// In k·diameter. No mesh comes near it, and the far field's rules grow with it.
constexpr double most_radians = 3000;

void insist(bool ok, const char* table, const char* fault) {
  if (!ok) throw std::invalid_argument(std::string("the table ") + table + " " + fault);
}

std::size_t index_below(double value, std::size_t end, const char* table) {
  insist(value >= 0 && value < static_cast<double>(end) && value == std::floor(value), table,
         "has an index out of range");
  return static_cast<std::size_t>(value);
}

void require_finite(const double* values, std::size_t count, const char* table) {
  insist(std::all_of(values, values + count, [](double each) { return std::isfinite(each); }),
         table, "has a number that is not finite");
}

Shape checked_shape(py::handle tables, const char* name, const Shape& wanted) {
  const auto shape = tables[name].attr("shape").cast<Shape>();
  insist(std::equal(shape.begin(), shape.end(), wanted.begin(), wanted.end(),
                    [](std::size_t has, std::size_t wants) {
                      return wants == any_size ? has < most_count : has == wants;
                    }),
         name, "has the wrong shape");
  return shape;
}

Numbers whole_table(py::handle tables, const char* name, const Shape& wanted) {
  checked_shape(tables, name, wanted);
  const Numbers numbers(tables[name]);
  require_finite(numbers.data(), static_cast<std::size_t>(numbers.size()), name);
  return numbers;
}

double number_in(py::handle tables, const char* name) {
  return *whole_table(tables, name, {}).data();
}

template <class Use>
void for_each_row(py::handle tables, const char* name, std::size_t columns, Use&& use) {
  const Numbers numbers = whole_table(tables, name, {any_size, columns});
  for (py::ssize_t row = 0; row < numbers.shape(0); ++row) use(numbers.data(row));
}

/// A large table comes one vector at a time, so that it is never in memory twice. Each vector has
/// `rows_each` rows. With `is_upper`, those of vector i count from column i on.
Matrix streamed(py::handle tables, const char* name, std::size_t vectors, std::size_t rows_each,
                std::size_t columns, bool is_upper) {
  Matrix matrix = Matrix::unwritten(vectors * rows_each, columns);
  std::size_t vector = 0;
  for (const py::handle item : tables[name]) {
    const Numbers numbers(py::reinterpret_borrow<py::object>(item));
    insist(vector < vectors && static_cast<std::size_t>(numbers.size()) == rows_each * columns,
           name, "has the wrong shape");
    for (std::size_t row = 0, first = is_upper ? vector : 0; row < rows_each; ++row) {
      double* to = matrix[vector * rows_each + row];
      std::fill_n(to, first, 0.0);
      std::copy_n(numbers.data() + row * columns + first, columns - first, to + first);
      require_finite(to, columns, name);
    }
    ++vector;
  }
  insist(vector == vectors, name, "has the wrong shape");
  return matrix;
}

Vec3 vector_at(const double* row) { return {row[0], row[1], row[2]}; }

Frame frame_at(const double* row, const char* table) {
  insist(std::abs(std::hypot(row[2], row[3]) - 1) < 1e-6, table, "has a turn that stretches");
  return {row[0], row[1], row[2], row[3]};
}

void append(Vector& numbers, std::initializer_list<Vec3> vectors) {
  for (const Vec3& vector : vectors) numbers.insert(numbers.end(), vector.part, vector.part + 3);
}

Numbers table(const Vector& numbers, std::size_t columns) {
  return Numbers(Shape{numbers.size() / columns, columns}, numbers.data());
}

Numbers list_of(const Vector& numbers) { return Numbers(Shape{numbers.size()}, numbers.data()); }
Numbers scalar(double number) { return Numbers(Shape{}, &number); }
double real(std::size_t index) { return static_cast<double>(index); }

py::dict tables_of(const Mesh& mesh) {
  Vector pieces, piece_currents, voxels, voxel_currents;
  for (const Patch& patch : mesh.patches) {
    for (std::size_t i = patch.pieces.begin; patch.metal && i < patch.pieces.end(); ++i) {
      const Piece& piece = mesh.pieces[i];
      for (const LocalFunction& local : piece.locals) {
        piece_currents.insert(piece_currents.end(),
                              {real(pieces.size() / piece_columns), real(local.function),
                               real(local.axis), local.mean, local.slope, local.divergence});
      }
      const auto& [a, b, c, d] = piece.corners;
      append(pieces, {a, b, c, d, piece.centre, piece.axes[0], piece.axes[1]});
      pieces.insert(pieces.end(), {real(piece.corner_count), piece.measure, piece.radius});
    }
  }
  for (const Voxel& voxel : mesh.voxels) {
    for (const SampledFunction& local : voxel.locals) {
      voxel_currents.insert(voxel_currents.end(),
                            {real(voxels.size() / voxel_columns), real(local.function)});
      for (const auto& moment : local.moments) append(voxel_currents, {vector_at(moment)});
    }
    append(voxels, {voxel.centre, voxel.size});
    const Frame& frame = voxel.frame;
    voxels.insert(voxels.end(), {frame.x, frame.y, frame.cos, frame.sin, voxel.volume});
  }
  const Frame& frame = mesh.frame;
  return py::dict("functions"_a = scalar(real(mesh.functions)),
                  "frame"_a = list_of({frame.x, frame.y, frame.cos, frame.sin}),
                  "pieces"_a = table(pieces, piece_columns),
                  "piece_currents"_a = table(piece_currents, piece_current_columns),
                  "voxels"_a = table(voxels, voxel_columns),
                  "voxel_currents"_a = table(voxel_currents, voxel_current_columns));
}

/// What the stored meshes and responses must fit.
struct AntennaFacts {
  std::vector<std::size_t> port_places;
  bool on_infinite_ground;
  double diameter, mesh_frequency;
};

std::shared_ptr<const Mesh> mesh_from(py::handle tables, const AntennaFacts& antenna) {
  Mesh mesh{antenna.on_infinite_ground, infinity, {antenna.mesh_frequency}};
  mesh.functions = index_below(number_in(tables, "functions"), most_count, "functions");
  mesh.frame = frame_at(whole_table(tables, "frame", {4}).data(), "frame");
  mesh.ports.resize(antenna.port_places.size());
  Box all = empty_box;
  for_each_row(tables, "pieces", piece_columns, [&](const double* row) {
    Piece piece{{vector_at(row), vector_at(row + 3), vector_at(row + 6), vector_at(row + 9)},
                2 + index_below(row[21] - 2, 3, "pieces"),
                vector_at(row + 12),
                {vector_at(row + 15), vector_at(row + 18)},
                empty_box,
                row[22],
                row[23]};
    insist(piece.measure > 0 && piece.radius >= 0, "pieces", "has a piece of no size");
    for (const Vec3& corner : piece.corners) piece.bounds.include(corner);
    all.include(piece.bounds);
    mesh.patches.push_back({{mesh.pieces.size(), 1}, piece.bounds, piece.measure});
    mesh.pieces.push_back(std::move(piece));
  });
  for_each_row(tables, "piece_currents", piece_current_columns, [&](const double* row) {
    mesh.pieces[index_below(row[0], mesh.pieces.size(), "piece_currents")].locals.push_back(
        {index_below(row[1], mesh.functions, "piece_currents"),
         index_below(row[2], 2, "piece_currents"), row[3], row[4], row[5]});
  });
  for_each_row(tables, "voxels", voxel_columns, [&](const double* row) {
    mesh.voxels.push_back(
        {vector_at(row), vector_at(row + 3), frame_at(row + 6, "voxels"), row[10]});
    all.include(mesh.voxels.back().bounds());
  });
  for_each_row(tables, "voxel_currents", voxel_current_columns, [&](const double* row) {
    SampledFunction local{index_below(row[1], mesh.functions, "voxel_currents"), {}};
    for (std::size_t point = 0; point < 4; ++point)
      std::copy_n(row + 2 + 3 * point, 3, local.moments[point]);
    mesh.voxels[index_below(row[0], mesh.voxels.size(), "voxel_currents")].locals.push_back(local);
  });
  insist(!mesh.pieces.empty(), "pieces", "is empty");
  if (mesh.on_infinite_ground) all.include(mirrored(all));
  insist(all.diagonal() <= 4 * antenna.diameter, "pieces", "is larger than the antenna");
  return std::make_shared<Mesh>(std::move(mesh));
}

/// The basis and the reduced terms are views, which keep the response alive.
py::dict tables_of(std::shared_ptr<const Response> response,
                   const std::vector<std::size_t>& port_places) {
  using Owner = std::shared_ptr<const Response>;
  const py::capsule owner(new Owner(response), [](void* own) { delete static_cast<Owner*>(own); });
  const auto& [terms, basis, reduced] = ResponseAccess::parts(*response);
  const WeightTable& weights = terms.weights;
  constexpr std::size_t bytes = sizeof(double);
  const std::size_t size = reduced.size(), row = reduced.terms.stride() * bytes;
  return py::dict(
      "wavenumbers"_a = list_of(weights.edges),
      "weights"_a = Numbers(Shape{weights.edges.size() - 1, weights.orders, weights.terms, 2},
                            reinterpret_cast<const double*>(weights.coefficients.data())),
      "metal_terms"_a = list_of({real(terms.metal.begin), real(terms.metal.size)}),
      "dielectric_terms"_a = list_of({real(terms.dielectric.begin), real(terms.dielectric.size)}),
      "ports"_a = list_of(Vector(port_places.begin(), port_places.end())),
      "major_vectors"_a = scalar(real(reduced.major_count)),
      "tolerance"_a = scalar(reduced.tolerance),
      "basis"_a = py::array(Shape{size, basis.columns()}, Shape{basis.stride() * bytes, bytes},
                            basis[0], owner),
      "reduced"_a = py::array(Shape{size, weights.terms, size + reduced.ports},
                              Shape{weights.terms * row, row, bytes}, reduced.terms[0], owner));
}

TabulatedTerms terms_from(py::handle tables) {
  const Numbers edges = whole_table(tables, "wavenumbers", {any_size});
  WeightTable weights{Vector(edges.data(), edges.data() + edges.size()), 0, 0, {}};
  const Vector& k = weights.edges;
  insist(k.size() > 1 && k[0] > 0 && std::is_sorted(k.begin(), k.end()), "wavenumbers",
         "is no rising list");
  const Numbers series = whole_table(tables, "weights", {k.size() - 1, any_size, any_size, 2});
  insist(series.size() > 0, "weights", "is empty");
  weights.orders = static_cast<std::size_t>(series.shape(1));
  weights.terms = static_cast<std::size_t>(series.shape(2));
  for (py::ssize_t i = 0; i < series.size(); i += 2)
    weights.coefficients.emplace_back(series.data()[i], series.data()[i + 1]);
  const auto some_terms = [&](const char* name) {
    const Numbers given = whole_table(tables, name, {2});
    const std::size_t first = index_below(given.at(0), weights.terms + 1, name);
    return Range{first, index_below(given.at(1), weights.terms + 1 - first, name)};
  };
  return {weights, some_terms("metal_terms"), some_terms("dielectric_terms")};
}

/// The drives were stored in their own mesher's order of the ports, which need not be today's.
void reorder_drives(ReducedEquations& reduced, const Numbers& stored_places,
                    const std::vector<std::size_t>& places) {
  Shape from(places.size());
  std::vector<bool> is_taken(places.size());
  for (std::size_t port = 0; port < places.size(); ++port) {
    const std::size_t place = index_below(stored_places.data()[port], places.size(), "ports");
    insist(!is_taken[place], "ports", "names a port twice");
    is_taken[place] = true, from[places[port]] = place;
  }
  for (std::size_t row = 0; row < reduced.terms.rows(); ++row) {
    double* drives = reduced.terms[row] + reduced.size();
    const Vector before(drives, drives + from.size());
    for (std::size_t place = 0; place < from.size(); ++place) drives[place] = before[from[place]];
  }
}

std::shared_ptr<const Response> response_from(py::handle tables, std::shared_ptr<const Mesh> mesh,
                                              const AntennaFacts& antenna) {
  TabulatedTerms terms = terms_from(tables);
  const std::size_t ports = antenna.port_places.size(), count = terms.weights.terms;
  const std::size_t size = checked_shape(tables, "basis", {any_size, mesh->functions})[0];
  checked_shape(tables, "reduced", {size, count, size + ports});
  insist(size > 0, "basis", "is empty");
  ReducedEquations reduced{ports, count, number_in(tables, "tolerance")};
  insist(reduced.tolerance >= 0, "tolerance", "is negative");
  reduced.major_count = index_below(number_in(tables, "major_vectors"), size + 1, "major_vectors");
  reduced.terms = streamed(tables, "reduced", size, count, size + ports, true);
  reorder_drives(reduced, whole_table(tables, "ports", {ports}), antenna.port_places);
  Matrix basis = streamed(tables, "basis", size, 1, mesh->functions, false);
  return std::make_shared<Response>(std::move(mesh), std::move(terms), std::move(basis),
                                    std::move(reduced));
}

std::shared_ptr<const Solver> solver_from(py::iterable mesh_tables, py::iterable band_tables,
                                          const AntennaFacts& antenna,
                                          StoredSolver::MakeSolver other) {
  const double radians = wavenumber(antenna.mesh_frequency) * antenna.diameter;
  if (!(radians > 0 && radians < most_radians))
    throw std::invalid_argument("the mesh's frequency does not fit the antenna");
  std::vector<std::shared_ptr<const Mesh>> meshes;
  for (const py::handle tables : mesh_tables) meshes.push_back(mesh_from(tables, antenna));
  std::vector<std::shared_ptr<const Response>> responses;
  for (const py::handle tables : band_tables) {
    const auto& mesh = meshes[index_below(number_in(tables, "mesh"), meshes.size(), "mesh")];
    responses.push_back(response_from(tables, mesh, antenna));
  }
  if (responses.empty()) throw std::invalid_argument("no band is stored");
  return std::make_shared<StoredSolver>(meshes[0], std::move(responses), std::move(other));
}

Structure structure_from(const Structure& live, double mesh_frequency, py::iterable meshes,
                         py::iterable bands) {
  const AntennaFacts antenna{StructureAccess::port_places(live), !live.whole_sphere(),
                             live.diameter(), mesh_frequency};
  const auto other = [=] { return StructureAccess::pinned(live.on_mesh_for(mesh_frequency)); };
  return StructureAccess::pinned_to(live, solver_from(meshes, bands, antenna, other),
                                    mesh_frequency);
}

FullWaveModel model_from(const FullWaveModel& live, double mesh_frequency, py::iterable meshes,
                         py::iterable bands) {
  const double diameter = ModelAccess::pifa_solver(live).pifa().conductors().diameter();
  const AntennaFacts antenna{{0}, !live.whole_sphere(), diameter, mesh_frequency};
  const auto other = [=] { return ModelAccess::pinned(live.on_mesh_for(mesh_frequency)); };
  return ModelAccess::pinned_to(live, solver_from(meshes, bands, antenna, other), mesh_frequency);
}

/// Of an engine that is pinned to one mesh.
struct Bands {
  std::shared_ptr<const Solver> solver;
  std::optional<Wire> probe;
  std::vector<std::size_t> port_places;

  std::shared_ptr<const Mesh> mesh() const {
    return made_without_gil([&] { return solver->mesh_with(probe); });
  }
};

Bands checked(Bands bands) {
  if (!bands.solver) throw std::invalid_argument("the engine is on no one mesh");
  return bands;
}

void bind(py::module_& module) {
  using Pair = std::pair<double, double>;
  py::class_<Bands>(module, "Bands")
      .def(py::init([](const Structure& engine, py::none) {
             return checked(
                 {StructureAccess::pinned(engine), {}, StructureAccess::port_places(engine)});
           }),
           "engine"_a, "probe"_a)
      .def(py::init([](const FullWaveModel& engine, const Probe& probe) {
             const Wire wire = ModelAccess::pifa_solver(engine).pifa().probe(feed(probe));
             return checked({ModelAccess::pinned(engine), wire, {0}});
           }),
           "engine"_a, "probe"_a)
      .def(
          "spans",
          [](const Bands& self, double low, double high) {
            return made_without_gil([&] {
              std::vector<Pair> found;
              for (const Interval span : self.solver->spans({low, high}))
                found.emplace_back(span.low, span.high);
              return found;
            });
          },
          "low"_a, "high"_a)
      .def("mesh", [](const Bands& self) { return tables_of(*self.mesh()); })
      .def("cells",
           [](const Bands& self) {
             const auto mesh = self.mesh();
             return arrays_of(cell_currents(*mesh, ComplexVector(mesh->functions)));
           })
      .def(
          "solved",
          [](const Bands& self, Pair span) {
            const auto response = made_without_gil(
                [&] { return self.solver->response_over({span.first, span.second}, self.probe); });
            return py::make_tuple(tables_of(response->mesh()),
                                  tables_of(response, self.port_places));
          },
          "span"_a);
  module.def("with_bands", structure_from, "engine"_a, "mesh_frequency"_a, "meshes"_a, "bands"_a);
  module.def("with_bands", model_from, "engine"_a, "mesh_frequency"_a, "meshes"_a, "bands"_a);
}

}  // namespace stored

void bind_stored(py::module_& module) { stored::bind(module); }

}  // namespace pifa_fast::bindings
