// Each axis has one list of finest lines, and one tree that halves it again and again. A cell is
// a node of two such trees, so fine lines end where they are no longer needed, and of two cells'
// sides that overlap, one always holds the other.
#include "mesh/cells.hpp"

#include <set>

namespace pifa_fast::detail::fullwave {
namespace {

class Tiler {
 public:
  Tiler(const Conductors& conductors, Fineness fineness, std::size_t most)
      : conductors_(conductors),
        edges_(find_edges(conductors)),
        sizing_(conductors, edges_, fineness),
        zone_(find_zone(conductors)),
        most_(most) {
    for (std::size_t axis : all_axes) {
      const std::vector<double> own = fixed_coordinates(conductors, axis);
      std::set<double> fixed(own.begin(), own.end());
      if (zone_ && axis < 2) {
        fixed.insert({zone_->box.low[axis], zone_->centre[axis], zone_->box.high[axis]});
      }
      lines_[axis] = sizing_.lines({fixed.begin(), fixed.end()}, axis);
    }
  }

  std::optional<std::vector<Cell>> run() {
    std::set<std::pair<std::size_t, double>> planes;
    for (const Sheet& sheet : conductors_.sheets) {
      if (sheet.shape != Sheet::Shape::rectangle) continue;
      planes.emplace(sheet.normal(), sheet.box.low[sheet.normal()]);
    }
    for (const auto& [normal, level] : planes) {
      Box whole;
      for (std::size_t axis : all_axes) {
        whole.low[axis] = axis == normal ? level : lines_[axis].front();
        whole.high[axis] = axis == normal ? level : lines_[axis].back();
      }
      tile(whole, normal);
    }
    if (zone_) {
      const std::size_t sectors = sizing_.sectors(zone_->radius);
      if (sectors * lines_[0].size() > 16 * most_) return {};
      append_polar_cells(conductors_, *zone_, sectors, lines_[0], lines_[2], cells_);
    }
    if (cells_.size() > most_) return {};
    return std::move(cells_);
  }

 private:
  /// Whether a line that cells must follow passes through the box, across this axis.
  bool must_split(const Box& box, std::size_t normal, std::size_t axis) const {
    const auto ends_inside = [&](const Box& part) {
      const auto inside = [&](double at) { return box.low[axis] < at && at < box.high[axis]; };
      return (inside(part.low[axis]) || inside(part.high[axis])) && distance(part, box) == 0;
    };
    return std::any_of(
               edges_.begin(), edges_.end(),
               [&](const Edge& edge) { return edge.along != axis && ends_inside(edge.line); }) ||
           std::any_of(conductors_.ports.begin(), conductors_.ports.end(),
                       [&](const StripPort& port) { return ends_inside(port.box); }) ||
           (zone_ && normal == 2 && overlap(zone_->box, box, 1 - axis) > 0 &&
            ends_inside(zone_->box));
  }

  /// The line nearest to the middle, or two that tie, so that a symmetric mesh stays so.
  std::vector<double> cuts(const Box& box, std::size_t axis) const {
    const std::vector<double>& lines = lines_[axis];
    const double middle = box.middle()[axis], tie = 1e-6 * box.extent(axis);
    const auto next = std::lower_bound(lines.begin(), lines.end(), middle);
    const double below = middle - next[-1], above = *next - middle;
    std::vector<double> found;
    if (next[-1] > box.low[axis] && below <= above + tie) found.push_back(next[-1]);
    if (*next < box.high[axis] && above <= below + tie) found.push_back(*next);
    return found;
  }

  void tile(const Box& box, std::size_t normal) {
    if (cells_.size() > most_) return;
    std::size_t u = (normal + 1) % 3, v = (normal + 2) % 3;
    const bool must[] = {must_split(box, normal, u), must_split(box, normal, v)};
    const Sheet* sheet = sheet_at(conductors_, box.middle(), normal);
    const bool in_zone = zone_ && normal == 2 && holds(zone_->box, box.middle());
    if (!must[0] && !must[1] && (!sheet || in_zone)) return;

    // The longer side first, so that a small feature's lines stay short.
    const bool v_first = box.extent(v) > box.extent(u) * (1 + 1e-9);
    for (const std::size_t axis : {v_first ? v : u, v_first ? u : v}) {
      std::vector<double> ends = cuts(box, axis);
      if (ends.empty() || !(must[axis == v] || sizing_.too_long(box, axis))) continue;
      ends.push_back(box.high[axis]);
      Box part = box;
      for (const double end : ends) {
        part.high[axis] = end;
        tile(part, normal);
        part.low[axis] = end;
      }
      return;
    }
    Polygon corners{box.low, box.low, box.high, box.low};
    corners[1][u] = box.high[u];
    corners[3][v] = box.high[v];
    cells_.push_back({corners, sheet, true});
  }

  const Conductors& conductors_;
  const std::vector<Edge> edges_;
  const Sizing sizing_;
  const std::optional<Zone> zone_;
  const std::size_t most_;
  std::array<std::vector<double>, 3> lines_;
  std::vector<Cell> cells_;
};

}  // namespace

std::optional<std::vector<Cell>> make_cells(const Conductors& conductors, Fineness fineness,
                                            std::size_t most) {
  return Tiler(conductors, fineness, most).run();
}

}  // namespace pifa_fast::detail::fullwave
