#include "bindings.hpp"
#include "freeform/annealing.hpp"
#include "freeform/edge_reactions.hpp"
#include "freeform/fold.hpp"
#include "fullwave/solver.hpp"
#include "structure/structure_access.hpp"

namespace pifa_fast::bindings {
namespace {

namespace ff = detail::freeform;

void need(bool holds) {
  if (!holds) throw py::value_error("the arrays do not fit the pixels, the mesh or each other");
}

std::size_t extent(const py::array& array, int axis) {
  return static_cast<std::size_t>(array.shape(axis));
}

py::array_t<Complex> folded_array(const detail::fullwave::MomentMatrices& matrices,
                                  double frequency, double top,
                                  const std::vector<std::size_t>& kept, std::size_t feed,
                                  const detail::ComplexVector& terminations, double reactance,
                                  double slope, double loss) {
  const auto& mesh = matrices.mesh();
  need(terminations.size() == mesh.ports.size() && feed < mesh.ports.size());
  for (const std::size_t function : kept) need(function < mesh.functions);
  const detail::Matrix made = made_without_gil([&] {
    return ff::folded(matrices,
                      {kept, feed, terminations, wavenumber(top), {reactance, slope, loss}},
                      wavenumber(frequency));
  });
  return py::array_t<Complex>({made.rows(), made.columns() / 2},
                              {made.stride() * sizeof(double), sizeof(Complex)},
                              detail::complex_row(made, 0));
}

ff::Copper copper_of(const py::array& array) {
  const Span<const bool> given = input<bool>(array);
  return {given.data, given.data + given.size};
}

ff::Raster raster_of(const py::array& free, const py::array& anchored,
                     const std::vector<ff::Pixels>& pixels_of) {
  need(free.ndim() == 2 && anchored.size() == free.size());
  ff::Raster raster{extent(free, 1), copper_of(free), copper_of(anchored), {}, pixels_of};
  const std::size_t size = raster.free.size(), width = raster.width;
  need(std::count(raster.free.begin(), raster.free.end(), 1) > 0);
  for (std::size_t pixel = 0; pixel < size; ++pixel)
    need(!raster.free[pixel] || (pixel > width && pixel + width < size && (pixel + 1) % width > 1));
  raster.functions_of.resize(size);
  for (std::size_t function = 0; function < pixels_of.size(); ++function) {
    for (const std::size_t pixel : pixels_of[function]) {
      need(pixel < size);
      raster.functions_of[pixel].push_back(function);
    }
  }
  return raster;
}

ff::Goal goal_of(py::handle given) {
  const auto range = [&](const char* name) {
    const auto [least, most, q] = given.attr(name).cast<std::array<double, 3>>();
    return ff::PartRange{least, most, q};
  };
  return {given.attr("frequencies").cast<std::vector<double>>(),
          given.attr("line_impedance").cast<double>(),
          given.attr("reflection_weight").cast<double>(),
          given.attr("squares_efficiency").cast<bool>(),
          given.attr("is_matched").cast<bool>(),
          range("capacitors"),
          range("inductors")};
}

/// The arrays are written even if it is interrupted. A rung is its two flags and its value.
std::size_t anneal_arrays(const ff::Problem& problem, py::handle given, py::array coppers,
                          py::array ladders, const std::vector<std::uint64_t>& seeds,
                          py::array costs) {
  const auto number = [&](const char* name) { return given.attr(name).cast<double>(); };
  const ff::Schedule schedule{given.attr("windows").cast<std::size_t>(),
                              number("hot"),
                              number("cold"),
                              number("corner_price"),
                              number("pixel_price"),
                              number("mean_share")};
  const Span<bool> pixels = output<bool>(coppers);
  const Span<double> rungs = output<double>(ladders), found = output<double>(costs);
  const std::size_t size = problem.raster.free.size(), parts = extent(ladders, 1);
  need(pixels.size == seeds.size() * size && rungs.size == seeds.size() * parts * 3 &&
       found.size == seeds.size());
  need(parts <= ff::most_rungs);
  need(parts == 0 || problem.goal.inductors.most + problem.goal.capacitors.most > 0);
  std::vector<ff::Candidate> candidates;
  for (std::size_t i = 0; i < seeds.size(); ++i) {
    candidates.push_back({{pixels.data + i * size, pixels.data + (i + 1) * size}, {}, seeds[i]});
    for (std::size_t n = 3 * i * parts; n < 3 * (i + 1) * parts; n += 3)
      candidates[i].ladder.push_back(
          {rungs.data[n] != 0, rungs.data[n + 1] != 0, rungs.data[n + 2]});
  }
  std::size_t judged = 0;
  const auto write = [&] {
    double* to = rungs.data;
    for (std::size_t i = 0; i < seeds.size(); ++i) {
      std::copy(candidates[i].copper.begin(), candidates[i].copper.end(), pixels.data + i * size);
      for (const auto& [is_series, is_inductor, value] : candidates[i].ladder)
        *to++ = is_series, *to++ = is_inductor, *to++ = value;
      if (candidates[i].cost < infinity) found.data[i] = candidates[i].cost;
      judged += candidates[i].changes_judged;
    }
  };
  try {
    without_gil([&] { ff::anneal(problem, schedule, candidates); });
  } catch (...) {
    write();
    throw;
  }
  write();
  return judged;
}

/// Each run's middle and outward normal, and its reaction at each frequency. `volts` is
/// [frequency, port], and the structure is pinned to one mesh.
py::tuple edge_reactions(const Structure& structure, const std::vector<double>& frequencies,
                         const py::array& volts) {
  const auto solver = detail::StructureAccess::pinned(structure);
  const std::vector<std::size_t>& places = detail::StructureAccess::port_places(structure);
  const Span<const Complex> given = input<Complex>(volts);
  need(solver && given.size == frequencies.size() * places.size());
  std::vector<double> edges;
  detail::ComplexVector reactions;
  without_gil([&] {
    const auto mesh = solver->mesh_with({});
    const ff::EdgeReactions all(*mesh);
    for (const auto& run : all.runs()) {
      for (const auto& vector : {mesh->frame.outer(run.middle), mesh->frame.turned(run.outward)})
        edges.insert(edges.end(), vector.part, vector.part + 3);
    }
    detail::ComplexVector placed(places.size());
    const Complex* next = given.data;
    for (const double frequency : frequencies) {
      for (const std::size_t place : places) placed[place] = *next++;
      const double k = wavenumber(frequency);
      const detail::ComplexVector own = all.of(solver->response(k, {})->currents(k, placed), k);
      reactions.insert(reactions.end(), own.begin(), own.end());
    }
  });
  const std::size_t count = edges.size() / 6;
  return py::make_tuple(py::array_t<double>({count, std::size_t{2}, std::size_t{3}}, edges.data()),
                        py::array_t<Complex>({frequencies.size(), count}, reactions.data()));
}

}  // namespace

void bind_free_form(py::module_& module) {
  module.def("folded", &folded_array, "matrices"_a, "frequency"_a, "top"_a, "kept"_a, "feed"_a,
             "terminations"_a, "reactance"_a, "slope"_a, "loss"_a);
  module.def("edge_reactions", &edge_reactions, "structure"_a, "frequencies"_a, "volts"_a);
  py::class_<ff::Problem>(module, "CopperSearch")
      .def(py::init([](const py::array& free, const py::array& anchored,
                       const std::vector<ff::Pixels>& pixels_of, const py::array& equations,
                       py::handle given) {
             const ff::Goal goal = goal_of(given);
             const std::size_t count = goal.frequencies.size(), functions = pixels_of.size();
             need(equations.ndim() == 3 && count > 0 && count % ff::Quad::size == 0);
             need(extent(equations, 0) == count && extent(equations, 1) > functions &&
                  extent(equations, 2) == functions + 1);
             return ff::Problem{raster_of(free, anchored, pixels_of),
                                ff::Tableau(input<Complex>(equations), count, functions), goal};
           }),
           "free"_a, "anchored"_a, "pixels_of"_a, "equations"_a, "goal"_a)
      .def("anneal", &anneal_arrays, "schedule"_a, "coppers"_a, "ladders"_a, "seeds"_a, "costs"_a);
}

}  // namespace pifa_fast::bindings
