#include "bindings.hpp"
#include "circuit/part_search.hpp"

namespace pifa_fast::bindings {
namespace {

using GivenLayout = std::pair<std::size_t, std::vector<std::pair<std::size_t, std::size_t>>>;

/// A layout is its circuit's index, and each slot's first part and count.
py::list best_parts_of(const py::array& amplitudes, const py::array& reflections,
                       const std::vector<GivenLayout>& given, double floor, std::size_t count) {
  const auto size = [](const py::array& array, int axis) {
    return static_cast<std::size_t>(array.shape(axis));
  };
  const auto need = [](bool holds) {
    if (!holds) throw py::value_error("the layouts do not fit the amplitudes and the reflections");
  };
  need(amplitudes.ndim() == 4 && reflections.ndim() == 2 && !given.empty() && count > 0);
  const detail::PartSearch search{input<Complex>(amplitudes), input<Complex>(reflections),
                                  size(amplitudes, 1), size(amplitudes, 2), given[0].second.size()};
  need(search.slots < 16 && size(amplitudes, 3) == std::size_t{1} << search.slots);
  need(reflections.size() > 0 && size(reflections, 0) == search.points && search.rows > 0);
  std::vector<detail::PartLayout> layouts;
  for (const auto& [circuit, choices] : given) {
    need(circuit < size(amplitudes, 0) && choices.size() == search.slots);
    layouts.push_back({circuit, {}});
    for (const auto& [begin, parts] : choices) {
      need(parts > 0 && parts <= size(reflections, 1) && begin <= size(reflections, 1) - parts);
      layouts.back().choices.push_back({begin, parts});
    }
  }
  py::list found;
  for (const detail::ChosenParts& each :
       made_without_gil([&] { return detail::best_parts(search, layouts, floor, count); })) {
    found.append(py::make_tuple(each.layout, each.gain, each.parts));
  }
  return found;
}

}  // namespace
}  // namespace pifa_fast::bindings

void pifa_fast::bindings::bind_circuit(py::module_& module) {
  module.def("best_parts", &best_parts_of, "amplitudes"_a, "reflections"_a, "layouts"_a, "floor"_a,
             "count"_a);
}
