#include "bindings.hpp"
#include "structure/assembly.hpp"

namespace pifa_fast::bindings {
namespace {

constexpr std::pair<Sheet::Shape, const char*> shape_names[] = {
    {Sheet::Shape::rectangle, "rectangle"},
    {Sheet::Shape::half_disc, "half_disc"},
    {Sheet::Shape::rim, "rim"}};

double number(py::handle part, const char* name) { return part.attr(name).cast<double>(); }

Between span(py::handle part, const char* name) {
  const auto [low, high] = part.attr(name).cast<std::pair<double, double>>();
  return {low, high};
}

// The core's 0 stands for Python's None.
double number_or_zero(py::handle part, const char* name) {
  return part.attr(name).cast<std::optional<double>>().value_or(0);
}

std::optional<double> unless_zero(double value) {
  return value == 0 ? std::nullopt : std::optional(value);
}

template <class Ring>
std::vector<Ring> rings_of(py::handle part) {
  auto rings = part.attr("holes").cast<std::vector<Ring>>();
  rings.insert(rings.begin(), part.attr("points").cast<Ring>());
  return rings;
}

template <class Ring>
py::dict outline_of(const std::vector<Ring>& rings) {
  return py::dict("points"_a = rings.at(0),
                  "holes"_a = std::vector(rings.begin() + 1, rings.end()));
}

py::tuple pair_of(Between span) { return py::make_tuple(span.low, span.high); }

template <class Part>
py::dict spans_of(const Part& part) {
  return py::dict("x"_a = pair_of(part.x), "y"_a = pair_of(part.y), "z"_a = pair_of(part.z));
}

Sheet shape_of(py::handle part) {
  if (!py::hasattr(part, "points")) {
    Sheet sheet{span(part, "x"), span(part, "y"), span(part, "z"), 0,
                cutouts_of(part.attr("cutouts"))};
    for (const auto& [shape, name] : shape_names) {
      if (part.attr("shape").cast<std::string>() == name) sheet.shape = shape;
    }
    return sheet;
  }
  if (py::hasattr(part, "z")) {
    return Polygon{part.attr("points").cast<Points>(), number(part, "z"),
                   part.attr("holes").cast<std::vector<Points>>()};
  }
  Sheet facet = Facet{};
  facet.rings = rings_of<Corners>(part);
  return facet;
}

py::dict shape_of(const Sheet& sheet) {
  if (sheet.shape == Sheet::Shape::facet) return outline_of(sheet.rings);
  if (sheet.shape == Sheet::Shape::polygon) {
    std::vector<Points> rings;
    for (const Corners& corners : sheet.rings) {
      Points& ring = rings.emplace_back();
      for (const auto& corner : corners) ring.push_back({corner[0], corner[1]});
    }
    return py::dict(**outline_of(rings), "z"_a = sheet.z.low);
  }
  py::list cutouts;
  for (const auto& [x, y] : sheet.cutouts) {
    cutouts.append(py::dict("x"_a = pair_of(x), "y"_a = pair_of(y)));
  }
  return py::dict(**spans_of(sheet), "cutouts"_a = cutouts,
                  "shape"_a = shape_names[static_cast<int>(sheet.shape)].second);
}

Port port_of(py::handle port) {
  if (py::hasattr(port, "start")) {
    using Point = std::array<double, 3>;
    return StripPort{port.attr("start").cast<Point>(), port.attr("end").cast<Point>(),
                     number(port, "width")};
  }
  const auto axis = std::string("xyz").find(port.attr("axis").cast<std::string>());
  return {span(port, "x"), span(port, "y"), span(port, "z"), axis, number(port, "radius")};
}

py::dict shape_of(const Port& port) {
  if (port.width == 0) {
    return py::dict(**spans_of(port), "axis"_a = "xyz"[port.axis], "radius"_a = port.radius);
  }
  return py::dict("start"_a = std::array{port.x.low, port.y.low, port.z.low},
                  "end"_a = std::array{port.x.high, port.y.high, port.z.high},
                  "width"_a = port.width);
}

py::dict sheets_and_blocks(const std::vector<Sheet>& sheets, const std::vector<Block>& blocks) {
  py::list sheet_list, block_list;
  for (const Sheet& sheet : sheets) {
    sheet_list.append(py::dict(**shape_of(sheet), "thickness"_a = sheet.thickness,
                               "solid"_a = sheet.solid,
                               "conductivity"_a = unless_zero(sheet.conductivity)));
  }
  for (const Block& block : blocks) {
    const py::dict shape = block.rings.empty()
                               ? spans_of(block)
                               : py::dict(**outline_of(block.rings), "z"_a = pair_of(block.z));
    block_list.append(py::dict(**shape, "eps_r"_a = block.eps_r, "tan_delta"_a = block.tan_delta,
                               "frequency"_a = unless_zero(block.frequency)));
  }
  return py::dict("sheets"_a = sheet_list, "blocks"_a = block_list);
}

template <auto method>
void radiate_driven(const DrivenStructure& self, py::array theta, py::array phi, py::array e_theta,
                    py::array e_phi) {
  call_without_gil(method, self, values(theta), values(phi),
                   FieldOutput{output<Complex>(e_theta), output<Complex>(e_phi)});
}

void bind_driven(py::module_& module) {
  using Driven = DrivenStructure;
  py::class_<Driven>(module, "DrivenStructure")
      .def("far_field", radiate_driven<&Driven::far_field>, "theta"_a, "phi"_a, "e_theta"_a,
           "e_phi"_a)
      .def("pattern", radiate_driven<&Driven::pattern>, "theta"_a, "phi"_a, "e_theta"_a, "e_phi"_a)
      .def("powers",
           [](const Driven& self) {
             return made_without_gil([&] {
               const auto [metal, dielectric] = self.losses();
               return std::tuple(self.radiated_power(), metal, dielectric);
             });
           })
      .def("peak",
           [](const Driven& self) {
             const Peak peak = made_without_gil([&] { return self.peak(); });
             return std::tuple(peak.directivity, peak.theta, peak.phi);
           })
      .def("currents", [](const Driven& self) { return arrays_of(self.currents()); });
}

}  // namespace

Drawing drawing_of(py::handle given) {
  Drawing drawing{sheets_of(given.attr("sheets")), blocks_of(given.attr("blocks"))};
  for (const py::handle port : given.attr("ports")) drawing.ports.push_back(port_of(port));
  for (const py::handle via : given.attr("vias")) {
    drawing.vias.push_back(
        {number(via, "x"), number(via, "y"), span(via, "z"), number(via, "radius")});
  }
  for (const py::handle group : given.attr("groups")) {
    const Between position = span(group, "position");
    drawing.groups.push_back({sheets_of(group.attr("sheets")), blocks_of(group.attr("blocks")),
                              position.low, position.high, number(group, "rotation")});
  }
  drawing.conductivity = number(given, "conductivity");
  drawing.infinite_ground = given.attr("infinite_ground").cast<bool>();
  drawing.mesh_frequency = number_or_zero(given, "mesh_frequency");
  drawing.least_feature = number(given, "least_feature");
  return drawing;
}

std::vector<Sheet> sheets_of(py::handle given) {
  std::vector<Sheet> sheets;
  for (const py::handle part : given) {
    Sheet& sheet = sheets.emplace_back(shape_of(part));
    sheet.thickness = number(part, "thickness");
    sheet.conductivity = number_or_zero(part, "conductivity");
    sheet.solid = part.attr("solid").cast<bool>();
  }
  return sheets;
}

std::vector<Block> blocks_of(py::handle given) {
  std::vector<Block> blocks;
  for (const py::handle part : given) {
    Block block{{},
                {},
                span(part, "z"),
                number(part, "eps_r"),
                number(part, "tan_delta"),
                number_or_zero(part, "frequency")};
    if (py::hasattr(part, "points")) {
      block.rings = rings_of<Points>(part);
    } else {
      block.x = span(part, "x");
      block.y = span(part, "y");
    }
    blocks.push_back(std::move(block));
  }
  return blocks;
}

std::vector<Cutout> cutouts_of(py::handle given) {
  std::vector<Cutout> cutouts;
  for (const py::handle part : given) cutouts.push_back({span(part, "x"), span(part, "y")});
  return cutouts;
}

std::vector<Pin> pins_of(py::handle given) {
  std::vector<Pin> pins;
  for (const py::handle pin : given) {
    pins.push_back({number(pin, "x"), number(pin, "y"), number(pin, "radius")});
  }
  return pins;
}

std::optional<Ground> ground_of(py::handle given) {
  if (given.is_none()) return {};
  return Ground{span(given, "x"), span(given, "y")};
}

py::dict fields_of(const Drawing& drawing) {
  py::list ports, vias, groups;
  for (const Port& port : drawing.ports) ports.append(shape_of(port));
  for (const auto& [x, y, z, radius] : drawing.vias) {
    vias.append(py::dict("x"_a = x, "y"_a = y, "z"_a = pair_of(z), "radius"_a = radius));
  }
  for (const auto& [sheets, blocks, x, y, rotation] : drawing.groups) {
    groups.append(py::dict(**sheets_and_blocks(sheets, blocks), "position"_a = pair_of({x, y}),
                           "rotation"_a = rotation));
  }
  return py::dict(**sheets_and_blocks(drawing.sheets, drawing.blocks), "ports"_a = ports,
                  "vias"_a = vias, "groups"_a = groups, "conductivity"_a = drawing.conductivity,
                  "infinite_ground"_a = drawing.infinite_ground,
                  "mesh_frequency"_a = unless_zero(drawing.mesh_frequency));
}

py::tuple arrays_of(const std::vector<CellCurrent>& cells) {
  const auto count = static_cast<py::ssize_t>(cells.size());
  constexpr py::ssize_t step = sizeof(CellCurrent), real = sizeof(double);
  const CellCurrent none{}, &first = cells.empty() ? none : cells[0];
  return py::make_tuple(
      py::array_t<double>({count, py::ssize_t{4}, py::ssize_t{3}}, {step, 3 * real, real},
                          first.corners[0].data()),
      py::array_t<double>({count}, {step}, &first.area),
      py::array_t<Complex>({count, py::ssize_t{3}}, {step, 2 * real}, first.current.data()));
}

void bind_structure(py::module_& module) {
  bind_driven(module);
  module.attr("most_parts") = detail::fullwave::most_parts;
  py::class_<Structure>(module, "Structure")
      .def(py::init([](py::handle drawing, double refine) {
             return made_without_gil(
                 [&, own = drawing_of(drawing)] { return Structure(own, refine); });
           }),
           "drawing"_a, "refine"_a)
      .def_property_readonly("diameter", &Structure::diameter)
      .def("warnings", py::overload_cast<>(&Structure::warnings, py::const_))
      .def("warnings_at", py::overload_cast<double>(&Structure::warnings, py::const_),
           "frequency"_a)
      .def(
          "on_mesh_for",
          [](const Structure& self, double top) {
            return made_without_gil([&] { return self.on_mesh_for(top); });
          },
          "top"_a)
      .def("mesh_frequency", &Structure::mesh_frequency, "frequency"_a)
      .def(
          "unknowns",
          [](const Structure& self, double frequency) {
            return made_without_gil([&] { return self.unknowns(frequency); });
          },
          "frequency"_a)
      .def(
          "cells",
          [](const Structure& self, double frequency) {
            return arrays_of(made_without_gil([&] { return self.cells(frequency); }));
          },
          "frequency"_a)
      .def(
          "admittance",
          [](const Structure& self, py::array frequency, py::array out) {
            call_without_gil(&Structure::admittance, self, values(frequency), output<Complex>(out));
          },
          "frequency"_a, "out"_a)
      .def(
          "second_admittance",
          [](const Structure& self, py::array frequency, py::array out) {
            return made_without_gil([&, hertz = values(frequency), to = output<Complex>(out)] {
              return self.second_admittance(hertz, to);
            });
          },
          "frequency"_a, "out"_a)
      .def(
          "driven",
          [](const Structure& self, py::array volts, double frequency, double top) {
            return made_without_gil(
                [&, view = input<Complex>(volts)] { return self.driven(view, frequency, top); });
          },
          "volts"_a, "frequency"_a, "top"_a);

  py::class_<Element>(module, "Element")
      .def(py::init([](const Antenna& antenna, py::handle cutouts, py::handle pins,
                       bool fills_plate, const Probe& probe, std::array<double, 3> place) {
             return Element{antenna,  feed(probe),         place[0],      place[1],
                            place[2], cutouts_of(cutouts), pins_of(pins), fill_of(fills_plate)};
           }),
           "antenna"_a, "cutouts"_a, "pins"_a, "fills_plate"_a, "probe"_a, "place"_a);
  module.def(
      "lay_out_board",
      [](py::handle ground, const std::vector<Element>& elements, py::handle sheets,
         py::handle blocks) {
        const auto [drawing, warnings] = made_without_gil(
            [&, own = ground_of(ground), others = Drawing{sheets_of(sheets), blocks_of(blocks)}] {
              return lay_out_board(own, elements, others.sheets, others.blocks);
            });
        return py::make_tuple(fields_of(drawing), warnings);
      },
      "ground"_a, "elements"_a, "sheets"_a, "blocks"_a);
}

}  // namespace pifa_fast::bindings
