#include <stdexcept>

#include "board/mounted_pifa.hpp"
#include "pifa_fast/board.hpp"
#include "runtime/errors.hpp"
#include "runtime/parallel.hpp"
#include "structure/assembly.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

bool fills_board(const Element& element) {
  return element.fill == Fill::board && has_dielectric(element.antenna);
}

/// On an infinite ground, and without a substrate that is the whole board's.
MountedPifa mounted_alone(const Element& element) {
  validate(element.antenna);
  Antenna antenna = element.antenna;
  if (fills_board(element)) antenna.eps_r = 1, antenna.tan_delta = 0;
  return {antenna, std::nullopt, {1, element.cutouts, element.pins, element.fill}};
}

void require_on_ground(const Drawing& placed, const Frame& frame, const Box& ground) {
  const auto require_on = [&](const std::string& name, Vec3 foot) {
    if (distance(ground, {foot, foot}) <= 1e-6 * ground.diagonal()) return;
    reject(name, "on the ground, which covers " + show_spans(ground),
           show_spans({foot, foot}) + " on the board");
  };
  for (const pifa_fast::Sheet& sheet : placed.sheets) {
    if (sheet.z.low > 0) continue;
    require_on("the short", frame.outer(Vec3{sheet.x.low, 0, 0}));
    require_on("the short", frame.outer(Vec3{sheet.x.high, 0, 0}));
  }
  for (std::size_t i = 0; i < placed.vias.size(); ++i) {
    require_on(nth("pins", i), frame.outer(Vec3{placed.vias[i].x, placed.vias[i].y, 0}));
  }
  const pifa_fast::Port& feed = placed.ports[0];
  require_on("the feed", frame.outer(Vec3{feed.x.low, feed.y.low, 0}));
}

template <class Part>
Part moved(Part part, const Frame& frame) {
  const Box box = frame.outer(Box{{part.x.low, part.y.low, 0}, {part.x.high, part.y.high, 0}});
  part.x = {box.low[0], box.high[0]};
  part.y = {box.low[1], box.high[1]};
  return part;
}

void place(const Drawing& own, const Element& element, Drawing& board) {
  const Frame frame = Frame::at(element.x, element.y, element.rotation);
  board.ports.push_back(moved(own.ports[0], frame));
  for (const Via& pin : own.vias) {
    const Vec3 at = frame.outer(Vec3{pin.x, pin.y, 0});
    board.vias.push_back({at[0], at[1], pin.z, pin.radius});
  }
  if (!frame.keeps_axes() || std::holds_alternative<Semicircle>(element.antenna.plate)) {
    return board.groups.push_back({own.sheets, own.blocks, element.x, element.y, element.rotation});
  }
  for (const pifa_fast::Sheet& sheet : own.sheets) {
    for (Cutout& cutout : board.sheets.emplace_back(moved(sheet, frame)).cutouts) {
      cutout = moved(cutout, frame);
    }
  }
  for (const Block& block : own.blocks) board.blocks.push_back(moved(block, frame));
}

void require_alike(const std::vector<Element>& elements) {
  const auto with_substrate = std::find_if(elements.begin(), elements.end(), fills_board);
  for (std::size_t i = 0; i < elements.size(); ++i) {
    const Antenna& own = elements[i].antenna;
    if (const double first = elements[0].antenna.conductivity; own.conductivity != first) {
      reject(nth("elements", i) + "'s conductivity", "that of elements[0], " + show(first),
             show(own.conductivity));
    }
    if (with_substrate == elements.end()) continue;
    const Antenna& other = with_substrate->antenna;
    if (own.eps_r == other.eps_r && own.tan_delta == other.tan_delta &&
        std::abs(own.height - other.height) <= 1e-9 * own.height) {
      continue;
    }
    throw std::invalid_argument(
        nth("elements", i) + " must have the height, eps_r and tan_delta of " +
        nth("elements", static_cast<std::size_t>(with_substrate - elements.begin())) +
        ", whose substrate covers the board. For a carrier under one plate, give fill=\"plate\"");
  }
}

BoardLayout laid_out(const std::optional<Ground>& ground, const std::vector<Element>& elements,
                     Drawing others) {
  if (elements.empty()) reject("elements", "at least one element", "none");
  BoardLayout layout{std::move(others), {}};
  Drawing& board = layout.drawing;
  board.infinite_ground = !ground;
  board.conductivity = elements[0].antenna.conductivity;
  std::optional<Box> metal;
  if (ground) metal = checked_box("the ground", ground->x, ground->y, 0);
  const auto with_substrate = std::find_if(elements.begin(), elements.end(), fills_board);

  std::vector<Face> plates;  // seen from above
  for (Element element : elements) {
    check_interrupt();
    const std::string name = nth("elements", plates.size());
    const Frame frame = Frame::at(element.x, element.y, element.rotation);
    if (with_substrate != elements.end()) element.fill = Fill::board;
    try {
      require(std::isfinite(element.x + element.y + element.rotation), "the position and rotation",
              "finite", element.x + element.y + element.rotation);
      const MountedPifa pifa = mounted_alone(element);
      Drawing own = pifa.drawing();
      own.ports.push_back(drawn_port(pifa.probe(element.feed)));
      if (metal) require_on_ground(own, frame, *metal);
      place(own, element, board);
      plates.emplace_back(Plane::across(2, 0),
                          in_outer_axes({ring_round(pifa.plate().box)}, frame));
      const double slowing = fills_board(element) ? slowing_by(element.antenna) : 1;
      board.mesh_frequency = std::max(board.mesh_frequency, own.mesh_frequency / slowing);
      std::vector<std::string> own_warnings = pifa.warnings();
      if (const auto warning = pifa.overhang_warning("the feed's probe", element.feed)) {
        own_warnings.push_back(*warning);
      }
      for (const std::string& warning : own_warnings)
        layout.warnings.push_back(name + ": " + warning);
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(name + ": " + error.what());
    }
    require_few_parts(board);
    for (std::size_t i = 0; i + 1 < plates.size(); ++i) {
      if (distance(plates[i], plates.back()) > 1e-6 * element.antenna.height) continue;
      throw std::invalid_argument("the plates of " + nth("elements", i) + " and " + name +
                                  " overlap or touch");
    }
  }
  require_alike(elements);
  if (metal) board.sheets.push_back(drawn_sheet(*metal));
  if (with_substrate != elements.end())
    board.blocks.push_back(substrate_of(with_substrate->antenna, metal));
  return layout;
}

}  // namespace
}  // namespace pifa_fast::detail::fullwave

pifa_fast::BoardLayout pifa_fast::lay_out_board(const std::optional<Ground>& ground,
                                                const std::vector<Element>& elements,
                                                const std::vector<Sheet>& sheets,
                                                const std::vector<Block>& blocks) {
  return detail::fullwave::laid_out(ground, elements, {sheets, blocks});
}
