#include "structure/drawn_parts.hpp"

#include "runtime/errors.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

Box box_between(const std::string& name, Between x, Between y, Between z) {
  const Box box{{x.low, y.low, z.low}, {x.high, y.high, z.high}};
  for (std::size_t axis : all_axes) {
    if (-1e12 <= box.low[axis] && box.extent(axis) >= 0 && box.high[axis] <= 1e12) continue;
    reject(name, "finite spans (low, high) in metres", show_spans(box, 3));
  }
  return box;
}

Between span_of(const Box& box, std::size_t axis) { return {box.low[axis], box.high[axis]}; }

void require_within(const std::string& name, double value, double lowest, double highest) {
  if (lowest <= value && value <= highest) return;
  reject(name, "from " + show(lowest) + " to " + show(highest), show(value));
}

std::vector<Sheet> own_sheets(const std::string& list, const std::vector<pifa_fast::Sheet>& drawn) {
  std::vector<Sheet> sheets;
  for (const pifa_fast::Sheet& given : drawn) {
    const std::string name = nth(list, sheets.size());
    require_within(name + "'s thickness", given.thickness, 0, 1e12);
    Sheet sheet{box_between(name, given.x, given.y, given.z),
                given.shape,
                {},
                given.thickness,
                given.solid,
                false,
                name,
                given.conductivity};
    for (const Cutout& cutout : given.cutouts) {
      sheet.holes.push_back(box_between(name + "'s cutout", cutout.x, cutout.y, given.z));
    }
    sheets.push_back(sheet);
  }
  return sheets;
}

std::vector<Dielectric> own_blocks(const std::string& list, const std::vector<Block>& drawn) {
  std::vector<Dielectric> blocks;
  for (const auto& [x, y, z, eps_r, tan_delta, frequency, rings] : drawn) {
    const std::string name = nth(list, blocks.size());
    require_within(name + "'s eps_r", eps_r, 1, 1e6);
    require_within(name + "'s tan_delta", tan_delta, 0, 1e6);
    blocks.push_back(
        {box_between(name, x, y, z), eps_r * Complex(1, -tan_delta), {}, name, frequency});
  }
  return blocks;
}

Wire own_wire(const std::string& name, const Box& axis, double radius) {
  require_within(name + "'s radius", radius, 1e-12, 1e12);
  return {axis.low[0], axis.low[1], axis.low[2], axis.high[2], radius};
}

}  // namespace

std::string nth(const std::string& list, std::size_t index) {
  return list + "[" + std::to_string(index) + "]";
}

std::string show_spans(const Box& box, std::size_t axes) {
  std::string text;
  for (std::size_t axis = 0; axis < axes; ++axis) {
    const std::string low = show(box.low[axis], 6), high = show(box.high[axis], 6);
    text += (axis > 0 ? ", " : "") + std::string(1, "xyz"[axis]) + " = " +
            (box.extent(axis) == 0 ? low : "(" + low + ", " + high + ")");
  }
  return text;
}

Conductors conductors_of(const Drawing& drawing) {
  require_within("conductivity", drawing.conductivity, 1e-6, infinity);
  require_within("mesh_frequency", drawing.mesh_frequency, 0, 1e24);
  Conductors all{
      own_sheets("sheets", drawing.sheets), {}, {}, drawing.infinite_ground, drawing.conductivity,
      own_blocks("blocks", drawing.blocks)};
  for (const auto& [x, y, z, radius] : drawing.vias) {
    const std::string name = nth("vias", all.wires.size());
    all.wires.push_back(own_wire(name, box_between(name, {x, x}, {y, y}, z), radius));
  }
  for (std::size_t i = 0; i < drawing.ports.size(); ++i) {
    const auto& [x, y, z, axis, radius, width] = drawing.ports[i];
    const Box box = box_between(nth("ports", i), x, y, z);
    require_within(nth("ports", i) + "'s axis", static_cast<double>(axis), 0, 2);
    if (radius == 0) {
      all.ports.push_back({box, axis});
      continue;
    }
    if (axis != 2 || box.extent(0) + box.extent(1) > 0) {
      reject(nth("ports", i), "a line along z, since it has a radius", show_spans(box, 3));
    }
    Wire& probe = all.wires.emplace_back(own_wire(nth("ports", i), box, radius));
    probe.driven = true;
    probe.refines = false;
  }
  for (const auto& [sheets, blocks, x, y, rotation] : drawing.groups) {
    const std::string name = nth("groups", all.groups.size());
    require_within(name + "'s x", x, -1e12, 1e12);
    require_within(name + "'s y", y, -1e12, 1e12);
    require_within(name + "'s rotation", rotation, -1e12, 1e12);
    if (sheets.empty()) reject(name + ".sheets", "at least one sheet", "none");
    all.groups.push_back({Frame::at(x, y, rotation), own_sheets(name + ".sheets", sheets),
                          own_blocks(name + ".blocks", blocks)});
  }
  return all;
}

pifa_fast::Sheet drawn_sheet(const Sheet& sheet) {
  pifa_fast::Sheet drawn{span_of(sheet.box, 0),
                         span_of(sheet.box, 1),
                         span_of(sheet.box, 2),
                         sheet.thickness,
                         {},
                         sheet.shape,
                         sheet.solid};
  for (const Box& hole : sheet.holes) drawn.cutouts.push_back({span_of(hole, 0), span_of(hole, 1)});
  return drawn;
}

pifa_fast::Block drawn_block(const Box& box, double eps_r, double tan_delta) {
  return {span_of(box, 0), span_of(box, 1), span_of(box, 2), eps_r, tan_delta};
}

pifa_fast::Port drawn_port(const Wire& probe) {
  return {{probe.x, probe.x}, {probe.y, probe.y}, {probe.bottom, probe.top}, 2, probe.radius};
}

}  // namespace pifa_fast::detail::fullwave
