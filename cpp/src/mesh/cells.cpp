#include "mesh/cells.hpp"

#include "mesh/chords.hpp"
#include "mesh/grading.hpp"
#include "mesh/infill.hpp"
#include "mesh/rows.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// A bare cell that is narrower, over the size of all, lies between two outlines that are meant as
// one.
constexpr double narrowest_bare_cell = 1e-4;

class Mesher {
 public:
  Mesher(const Conductors& conductors, Fineness fineness, std::size_t most)
      : conductors_(conductors),
        fineness_(fineness),
        most_(most),
        stitching_(conductors, fineness),
        edges_(find_edges(conductors, fineness)) {
    grade_edges(conductors, stitching_, fineness, edges_);
  }

  std::optional<Cells> run() {
    const std::vector<Layer> metal = metal_layers(conductors_, edges_);
    std::vector<Layer> faces = bare_layers(conductors_, edges_);
    const std::vector<Layer> seams = take_seams(faces);
    const Sizing on_metal(conductors_, edges_, stitching_, fineness_, Surface::metal);
    // The whole field passes through a seam, so it gets the metal's sizes, and the metal's lines.
    std::vector<Layer> both = metal;
    both.insert(both.end(), seams.begin(), seams.end());
    const Tiler tiler(both, on_metal, conductors_.rounding);
    Cells cells;
    if (!add_metal(cut(metal, tiler, on_metal, Surface::metal), cells)) return {};
    if (conductors_.blocks.empty()) return cells;
    const Sizing on_faces(conductors_, edges_, stitching_, fineness_, Surface::bare_faces);
    const bool fits = add_bare(faces, Tiler(faces, on_faces, conductors_.rounding), on_faces,
                               Surface::bare_faces, cells) &&
                      add_bare(seams, tiler, on_metal, Surface::seams, cells);
    if (!fits) return {};
    return cells;
  }

 private:
  using FlatCells = std::vector<std::vector<FlatCell>>;  // by layer

  /// All tiles come first, then the borders of what they leave, and then its cells.
  std::optional<FlatCells> cut(const std::vector<Layer>& layers, const Tiler& tiler,
                               const Sizing& sizing, Surface surface) {
    const double rounding = conductors_.rounding;
    const RowPlanner planner(conductors_, sizing, surface);
    FlatCells cells;
    std::vector<std::vector<Box>> gaps;
    std::size_t count = 0, gap_count = 0;
    for (const Layer& layer : layers) {
      auto tiling = tiler.tile(layer, sizing, planner.keep_outs(layer, edges_), most_ - count);
      if (!tiling) return {};
      count += tiling->cells.size(), gap_count += tiling->gaps.size();
      cells.push_back(std::move(tiling->cells)), gaps.push_back(std::move(tiling->gaps));
    }
    if (gap_count == 0) return cells;

    stations_.on_contacts = {};
    for (const auto& tiles : cells) {
      for (const FlatCell& tile : tiles) {
        for (const Vec3& corner : tile.corners) stations_.on_contacts.add(corner, rounding);
      }
    }
    std::vector<Sketch> sketches(layers.size(), Sketch(rounding));
    for (std::size_t i = 0; i < layers.size(); ++i) {
      if (gaps[i].empty()) continue;
      sketches[i] = sketch_borders(layers[i], gaps[i], sizing, rounding, stations_);
      for (const Guide& guide : planner.lay_rows(layers[i].plane, sketches[i]))
        guides_.push_back(guide);
      if (sketches[i].point_count() > 4 * most_) return {};
    }
    for (std::size_t i = 0; i < layers.size(); ++i) {
      if (gaps[i].empty()) continue;
      planner.imprint(guides_, layers[i], sketches[i]);
      count -= cells[i].size();
      append_infill(std::move(sketches[i]), layers[i].plane, gaps[i], sizing, cells[i]);
      if ((count += cells[i].size()) > most_) return {};
    }
    return cells;
  }

  bool add_metal(const std::optional<FlatCells>& flat, Cells& cells) {
    if (!flat) return false;
    // The horizontal layers come last, and their heights must stay exact.
    PointSet vertices;
    for (auto layer = flat->rbegin(); layer != flat->rend(); ++layer) {
      for (const FlatCell& each : *layer) {
        Cell cell{{}, each.region->sheet, each.rectangle};
        for (Vec3 corner : each.corners) {
          if (conductors_.on_infinite_ground && corner[2] <= conductors_.rounding) corner[2] = 0;
          const std::size_t vertex = vertices.add(corner, conductors_.rounding);
          if (!std::count(cell.corners.begin(), cell.corners.end(), vertex))
            cell.corners.push_back(vertex);
        }
        cell.rectangle &= cell.corners.size() == 4;
        if (cell.corners.size() > 2) cells.metal.push_back(std::move(cell));
      }
      check_interrupt();
    }
    for (std::size_t i = 0; i < vertices.size(); ++i) cells.vertices.push_back(vertices[i]);
    return true;
  }

  bool add_bare(const std::vector<Layer>& layers, const Tiler& tiler, const Sizing& sizing,
                Surface surface, Cells& cells) {
    const auto flat = cut(layers, tiler, sizing, surface);
    if (!flat) return false;
    const double narrowest = narrowest_bare_cell * conductors_.bounds().diagonal();
    std::vector<const FlatCell*> on_walls;
    for (std::size_t i = 0; i < layers.size(); ++i) {
      for (const FlatCell& cell : (*flat)[i]) {
        if (layers[i].plane.normal[2] == 0 && cell.rectangle) {
          on_walls.push_back(&cell);
        } else if (cell.rectangle || width_of(cell.corners) > narrowest) {
          cells.bare.push_back({{cell.corners}, cell.rectangle});
        }
      }
    }
    append_joined(on_walls, sizing, cells.bare);
    return true;
  }

  /// The narrow strips of a curved wall become cells as wide as those of a flat one.
  void append_joined(const std::vector<const FlatCell*>& strips, const Sizing& sizing,
                     std::vector<BareCell>& cells) const {
    std::vector<Box> boxes;
    std::vector<Segment> plans;
    for (const FlatCell* strip : strips) {
      boxes.push_back(box_of(strip->corners[0], strip->corners[2]));
      plans.push_back({in_plan(strip->corners[0]), in_plan(strip->corners[2])});
    }
    const BoxTree tree(boxes);
    std::vector<bool> taken(strips.size());
    for (std::size_t first = 0; first < strips.size(); ++first) {
      if (taken[first]) continue;
      taken[first] = true;
      BareCell& cell = cells.emplace_back(BareCell{{strips[first]->corners}, true});
      const Box& own = boxes[first];
      if (own.extent(0) * own.extent(1) == 0) continue;
      const double most = sizing.along(own.middle(), at_level(direction(plans[first].step()), 0));
      double width = magnitude(plans[first].step());
      std::vector<std::size_t> joined{first};
      for (std::size_t n = 0; n < joined.size(); ++n) {
        tree.for_each_near(boxes[joined[n]], conductors_.rounding, [&](std::size_t i) {
          const double more = magnitude(plans[i].step());
          const double cosine = inner(direction(plans[i].step()), direction(plans[first].step()));
          if (taken[i] || width + more > most || std::abs(cosine) < std::cos(gentlest_corner) ||
              boxes[i].low[2] != own.low[2] || boxes[i].high[2] != own.high[2] ||
              strips[i]->region->blocks != strips[first]->region->blocks ||
              distance(plans[i], plans[joined[n]]) > conductors_.rounding) {
            return;
          }
          taken[i] = true, width += more;
          joined.push_back(i), cell.parts.push_back(strips[i]->corners);
        });
      }
    }
  }

  const Conductors& conductors_;
  const Fineness fineness_;
  const std::size_t most_;
  const Stitching stitching_;
  std::vector<Edge> edges_;
  Stations stations_;
  std::vector<Guide> guides_;
};

}  // namespace

Polygon Cells::corners_of(const Cell& cell) const {
  Polygon polygon;
  for (const std::size_t corner : cell.corners) polygon.push_back(vertices[corner]);
  return polygon;
}

std::optional<Cells> make_cells(const Conductors& conductors, Fineness fineness, std::size_t most) {
  return Mesher(conductors, fineness, most).run();
}

}  // namespace pifa_fast::detail::fullwave
