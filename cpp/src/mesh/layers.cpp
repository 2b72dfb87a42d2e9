#include "mesh/layers.hpp"

#include "math/box_tree.hpp"
#include "planar/arrangement.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

bool follows_axis(const Segment& line, double rounding) {
  return std::min(std::abs(line.step()[0]), std::abs(line.step()[1])) <= rounding / 8;
}

/// An edge that is straight in its own plane need not be so in this one.
Border border_of(const Edge& edge, const Plane& plane, double rounding) {
  const Segment line = plane.place(edge.line);
  return {line, edge.straight && follows_axis(line, rounding)};
}

void add_hinted_borders(const MeshHints& hints, double rounding, Layer& layer) {
  const auto add = [&](const Line& line) {
    if (!layer.plane.holds(line, rounding)) return;
    const Segment own = layer.plane.place(line);
    layer.borders.push_back({own, follows_axis(own, rounding)});
  };
  for (const MeshHints::Cut& cut : hints.cuts) add(cut.line);
  if (!layer.plane.is_level()) return;
  for (const Box& pixel : hints.pixels) {
    for_each_side(ring_round(pixel), [&](const Segment& side) {
      add({at_level(side.from, pixel.low[2]), at_level(side.to, pixel.low[2])});
    });
  }
}

void sort_layers(std::vector<Layer>& layers) {
  const auto rank = [](const Layer& layer) {
    const std::size_t axis = layer.plane.axis();
    return axis == Plane::slanted ? std::pair(std::size_t{0}, 0.0)
                                  : std::pair(axis + 1, layer.plane.offset);
  };
  std::stable_sort(layers.begin(), layers.end(),
                   [&](const Layer& a, const Layer& b) { return rank(a) < rank(b); });
}

/// Replaces the faces by their parts that have the same blocks on either side, and no metal.
void uncover(Layer& layer, const Conductors& conductors) {
  const Box bounds = layer.bounds();
  std::vector<Outline> outlines;
  for (const Region& face : layer.regions) outlines.push_back(face.outline);
  for (const Sheet& sheet : conductors.sheets) {
    if (distance(sheet.box, bounds) <= conductors.rounding &&
        sheet.lies_in(layer.plane, conductors.rounding)) {
      outlines.push_back(sheet.seen_from(layer.plane));
    }
  }
  if (outlines.size() == 1) return;
  std::vector<Covering> kinds;
  const auto kind_of = [&](Covering faces) {
    if (faces.back() >= layer.regions.size()) return -1;
    for (std::size_t& face : faces) face = layer.regions[face].blocks[0];
    const auto place = std::find(kinds.begin(), kinds.end(), faces) - kinds.begin();
    if (kinds.begin() + place == kinds.end()) kinds.push_back(faces);
    return static_cast<int>(place);
  };
  std::vector<Region> bare;
  for (auto& [kind, outline] : overlay(outlines, conductors.rounding, kind_of)) {
    bare.push_back({std::move(outline), nullptr, kinds[static_cast<std::size_t>(kind)]});
  }
  layer.regions = std::move(bare);
}

}  // namespace

Box Layer::bounds() const {
  Box box = empty_box;
  for (const Region& region : regions) {
    for_each_side(region.outline,
                  [&](const Segment& side) { box.include(plane.point(side.from)); });
  }
  return box;
}

std::vector<Layer> metal_layers(const Conductors& conductors, const std::vector<Edge>& edges) {
  const double rounding = conductors.rounding;
  PlaneList planes(rounding);
  std::vector<Layer> layers;
  std::vector<std::size_t> places;
  for (const Sheet& sheet : conductors.sheets) {
    check_interrupt();
    const std::size_t place = places.emplace_back(planes.add(sheet));
    if (place == layers.size()) layers.push_back({planes[place]});
    layers[place].regions.push_back({sheet.seen_from(planes[place]), &sheet});
  }
  const auto layer_of = [&](const Sheet* sheet) -> Layer& {
    return layers[places[static_cast<std::size_t>(sheet - conductors.sheets.data())]];
  };
  for (const Edge& edge : edges) {
    Layer& layer = layer_of(edge.sheet);
    layer.borders.emplace_back(border_of(edge, layer.plane, rounding)).edge = &edge;
  }
  for (const auto& [line, sheet] : find_junctions(conductors)) {
    Layer& layer = layer_of(sheet);
    const Segment own = layer.plane.place(line);
    layer.borders.push_back({own, follows_axis(own, rounding)});
  }
  for (Layer& layer : layers) add_hinted_borders(conductors.hints, rounding, layer);
  sort_layers(layers);
  return layers;
}

std::vector<Layer> bare_layers(const Conductors& conductors, const std::vector<Edge>& edges) {
  const double rounding = conductors.rounding;
  PlaneList planes(rounding);
  std::vector<Layer> layers;
  for (std::size_t block = 0; block < conductors.blocks.size(); ++block) {
    for (const Face& face : conductors.blocks[block].faces()) {
      check_interrupt();
      const std::size_t place = planes.add(face);
      if (place == layers.size()) layers.push_back({planes[place]});
      Layer& layer = layers[place];
      layer.regions.push_back({face.seen_from(layer.plane), nullptr, {block}});
      for (const Ring& ring : layer.regions.back().outline) {
        for (std::size_t i = 0; i < ring.size(); ++i) {
          layer.borders.push_back(
              {{ring[i], ring[(i + 1) % ring.size()]}, is_straight(ring, i, rounding)});
        }
      }
    }
  }
  std::vector<Box> boxes;
  for (std::size_t i = 0; i < edges.size() && !layers.empty(); ++i) {
    boxes.push_back(edges[i].line.bounds());
  }
  const BoxTree tree(std::move(boxes));
  for (Layer& layer : layers) {
    check_interrupt();
    tree.for_each_near(layer.bounds(), rounding, [&](std::size_t i) {
      const Edge& edge = edges[i];
      const bool lies_flat = edge.sheet->plane.is_parallel_to(layer.plane);
      if (!layer.plane.holds(edge.line, rounding)) return;
      if (lies_flat || edge.straight)
        layer.borders.push_back(border_of(edge, layer.plane, rounding));
    });
    uncover(layer, conductors);
  }
  const auto is_covered = [](const Layer& layer) { return layer.regions.empty(); };
  layers.erase(std::remove_if(layers.begin(), layers.end(), is_covered), layers.end());
  sort_layers(layers);
  return layers;
}

std::vector<Layer> take_seams(std::vector<Layer>& bare) {
  std::vector<Layer> faces, seams;
  for (const Layer& layer : bare) {
    for (const bool shared : {false, true}) {
      Layer part{layer.plane, {}, layer.borders};
      std::copy_if(layer.regions.begin(), layer.regions.end(), std::back_inserter(part.regions),
                   [&](const Region& region) { return (region.blocks.size() > 1) == shared; });
      if (!part.regions.empty()) (shared ? seams : faces).push_back(std::move(part));
    }
  }
  bare = std::move(faces);
  return seams;
}

}  // namespace pifa_fast::detail::fullwave
