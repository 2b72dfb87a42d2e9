// Each axis has one list of finest lines, and one tree that halves it again and again. A tile is
// a node of two such trees, so fine lines end where they are no longer needed, and of two tiles'
// sides that overlap, one always holds the other.
#include "mesh/tiles.hpp"

#include <set>

#include "runtime/parallel.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// What a tile leaves free beside a keep-out, over its own width. Less would leave slivers.
constexpr double spare_width = 0.25;

/// The coordinates along one axis that must have a line. Near ones are the first of them.
class FixedLines {
 public:
  explicit FixedLines(double rounding) : rounding_(rounding / 4) {}

  void add(double at) {
    const auto next = kept_.lower_bound(at - rounding_);
    if (next == kept_.end() || *next > at + rounding_) kept_.insert(next, at);
  }
  void cover(double low, double high) {
    if (kept_.empty() || low < *kept_.begin()) add(low);
    if (high > *kept_.rbegin()) add(high);
  }
  std::vector<double> ascending() const { return {kept_.begin(), kept_.end()}; }

 private:
  double rounding_;
  std::set<double> kept_;
};

double nearest_line(const std::vector<double>& lines, double at) {
  const auto next = std::lower_bound(lines.begin(), lines.end() - 1, at);
  return next != lines.begin() && at - next[-1] < *next - at ? next[-1] : *next;
}

double distance_to_tile(const Segment& line, const Box& tile) {
  if (holds(tile, at_level(line.from, 0))) return 0;
  double least = infinity;
  for_each_side(ring_round(tile),
                [&](const Segment& side) { least = std::min(least, distance(side, line)); });
  return least;
}

/// Boxes are in the layer's plane, at z = 0.
class LayerTiler {
 public:
  using Lines = std::array<const std::vector<double>*, 2>;

  /// The layer lies across the axis `normal` of the sizing's coordinates, at `level`.
  LayerTiler(const Layer& layer, const Sizing& sizing, Lines lines, std::size_t normal,
             double level, std::size_t most)
      : layer_(layer), sizing_(sizing), lines_(lines), normal_(normal), level_(level), most_(most) {
    for (const Region& region : layer.regions) bounds_.push_back(bounds_of(region.outline));
    for (const std::size_t axis : {0u, 1u}) {
      if (const std::size_t in_space = (normal + 1 + axis) % 3; in_space < 2) {
        for (const double at : sizing.lattice(in_space))
          lattice_[axis].push_back(nearest_line(*lines[axis], at));
      }
    }
  }

  std::optional<Tiling> run(const std::vector<KeepOut>& keep_outs) {
    Near near{{}, {}, sizing_.demands()};
    for (const Border& border : layer_.borders) {
      if (!border.straight) continue;
      Box box = border.line.bounds();
      for (const std::size_t axis : {0u, 1u}) {
        box.low[axis] = nearest_line(*lines_[axis], box.low[axis]);
        box.high[axis] = nearest_line(*lines_[axis], box.high[axis]);
      }
      near.borders.push_back(box);
    }
    for (const KeepOut& keep_out : keep_outs) near.keep_outs.push_back(&keep_out);
    tile({{lines_[0]->front(), lines_[1]->front(), 0}, {lines_[0]->back(), lines_[1]->back(), 0}},
         near, std::nullopt);
    if (is_full()) return {};
    return std::move(tiling_);
  }

 private:
  /// What matters to a box, and so to its parts.
  struct Near {
    std::vector<Box> borders;
    std::vector<const KeepOut*> keep_outs;
    Sizing::Demands demands;
  };

  bool is_full() const { return tiling_.cells.size() + tiling_.gaps.size() / 2 > most_; }

  Box in_space(const Box& flat) const {
    Box box{{level_, level_, level_}, {level_, level_, level_}};
    for (const std::size_t axis : {0u, 1u}) {
      box.low[(normal_ + 1 + axis) % 3] = flat.low[axis];
      box.high[(normal_ + 1 + axis) % 3] = flat.high[axis];
    }
    return box;
  }

  const Region* region_at(Vec3 point) const {
    for (std::size_t i = 0; i < bounds_.size(); ++i) {
      const Region& region = layer_.regions[i];
      if (holds(bounds_[i], point) && winding_number(region.outline, in_plan(point)) > 0) {
        return &region;
      }
    }
    return nullptr;
  }

  /// Whether a line that tiles must follow passes through the box or ends at it, across this axis.
  static bool must_split(const std::vector<Box>& borders, const Box& box, std::size_t axis) {
    const auto inside = [&](double at) { return box.low[axis] < at && at < box.high[axis]; };
    return std::any_of(borders.begin(), borders.end(), [&](const Box& border) {
      return inside(border.low[axis]) || inside(border.high[axis]);
    });
  }

  /// The line nearest to the middle, or two that tie, so that a symmetric mesh stays so.
  static std::vector<double> cuts_among(const std::vector<double>& lines, const Box& box,
                                        std::size_t axis) {
    const double middle = box.middle()[axis], tie = 1e-6 * box.extent(axis);
    const auto next = std::lower_bound(lines.begin(), lines.end(), middle);
    const double low = next == lines.begin() ? -infinity : next[-1];
    const double high = next == lines.end() ? infinity : *next;
    std::vector<double> found;
    if (low > box.low[axis] && middle - low <= high - middle + tie) found.push_back(low);
    if (high < box.high[axis] && high - middle <= middle - low + tie) found.push_back(high);
    return found;
  }

  /// The pixels' lines come first, so that no other line passes through a pixel.
  std::vector<double> cuts(const Box& box, std::size_t axis) const {
    const std::vector<double> of_pixels = cuts_among(lattice_[axis], box, axis);
    return of_pixels.empty() ? cuts_among(*lines_[axis], box, axis) : of_pixels;
  }

  /// `region` is known once a box lies in one alone.
  void tile(const Box& box, const Near& outer, std::optional<const Region*> region) {
    if (is_full()) return;
    check_interrupt();
    Near near;
    std::copy_if(outer.borders.begin(), outer.borders.end(), std::back_inserter(near.borders),
                 [&](const Box& border) { return distance(border, box) == 0; });
    const double spare = spare_width * std::min(box.extent(0), box.extent(1));
    bool crossed = false;
    for (const KeepOut* keep_out : outer.keep_outs) {
      if (distance(keep_out->line.bounds(), box) > keep_out->reach + spare) continue;
      const double apart = distance_to_tile(keep_out->line, box);
      if (apart <= keep_out->reach + spare) near.keep_outs.push_back(keep_out);
      crossed |= apart == 0;
    }
    const bool must[] = {must_split(near.borders, box, 0), must_split(near.borders, box, 1)};
    if (!region && !must[0] && !must[1] && !crossed) region = region_at(box.middle());
    if (region && !*region) return;
    const Box spatial = in_space(box);
    near.demands = sizing_.unmet(outer.demands, spatial);
    const bool is_sized = !sizing_.overlaps_pixel(spatial);

    // The longer side first, so that a small feature's lines stay short.
    const bool v_first = box.extent(1) > box.extent(0) * (1 + 1e-9);
    for (const std::size_t axis : {v_first ? 1u : 0u, v_first ? 0u : 1u}) {
      std::vector<double> ends = cuts(box, axis);
      if (ends.empty()) continue;
      if (!must[axis] &&
          !(is_sized && sizing_.too_long(near.demands, spatial, (normal_ + 1 + axis) % 3)))
        continue;
      ends.push_back(box.high[axis]);
      Box part = box;
      for (const double end : ends) {
        part.high[axis] = end;
        tile(part, near, region);
        part.low[axis] = end;
      }
      return;
    }
    if (!near.keep_outs.empty() || !region) return tiling_.gaps.push_back(box);
    FlatCell& cell = tiling_.cells.emplace_back(FlatCell{Polygon(4), *region, true});
    for (std::size_t i = 0; i < 4; ++i) {
      cell.corners[i] = layer_.plane.point(
          {(i == 1 || i == 2 ? box.high : box.low)[0], (i >= 2 ? box.high : box.low)[1]});
    }
  }

  const Layer& layer_;
  const Sizing& sizing_;
  const Lines lines_;
  const std::size_t normal_;
  const double level_;
  const std::size_t most_;
  std::vector<Box> bounds_;  // of the regions
  std::array<std::vector<double>, 2> lattice_;
  Tiling tiling_;
};

bool shares_axis(const Layer& layer, std::size_t axis) {
  return layer.plane.axis() != Plane::slanted || (axis == 2 && layer.plane.v[2] == 1);
}

}  // namespace

Tiler::Tiler(const std::vector<Layer>& layers, const Sizing& sizing, double rounding)
    : rounding_(rounding) {
  for (std::size_t axis : all_axes) {
    FixedLines fixed(rounding);
    Box all = empty_box;
    for (const Layer& layer : layers) {
      if (layer.plane.axis() == axis) fixed.add(layer.plane.offset);
      if (shares_axis(layer, axis)) all.include(layer.bounds());
    }
    // An end that was cut from a longer side is less exact than a line's own place.
    for (const bool ends : {false, true}) {
      for (const Layer& layer : layers) {
        for (const Border& border : layer.borders) {
          if (!border.straight || !shares_axis(layer, axis)) continue;
          const Line line = layer.plane.line(border.line);
          if (ends || line.step()[axis] == 0) fixed.add(line.from[axis]), fixed.add(line.to[axis]);
        }
      }
    }
    if (all.extent(axis) < 0) continue;
    fixed.cover(all.low[axis], all.high[axis]);
    lines_[axis] = sizing.lines(fixed.ascending(), axis);
  }
}

std::optional<Tiling> Tiler::tile(const Layer& layer, const Sizing& sizing,
                                  const std::vector<KeepOut>& keep_outs, std::size_t most) const {
  if (const std::size_t normal = layer.plane.axis(); normal != Plane::slanted) {
    const LayerTiler::Lines lines{&lines_[(normal + 1) % 3], &lines_[(normal + 2) % 3]};
    return LayerTiler(layer, sizing, lines, normal, layer.plane.offset, most).run(keep_outs);
  }
  const Sizing own = sizing.seen_from(layer.plane, layer.bounds());
  std::vector<double> lines[2];
  for (const std::size_t axis : {0u, 1u}) {
    FixedLines fixed(rounding_);
    for (const Border& border : layer.borders) {
      if (border.straight) fixed.add(border.line.from[axis]), fixed.add(border.line.to[axis]);
    }
    for (const Region& region : layer.regions) {
      const Box bounds = bounds_of(region.outline);
      fixed.cover(bounds.low[axis], bounds.high[axis]);
    }
    lines[axis] =
        axis == 1 && shares_axis(layer, 2) ? lines_[2] : own.lines(fixed.ascending(), axis);
  }
  if (lines[0].size() < 2 || lines[1].size() < 2) return Tiling();
  return LayerTiler(layer, own, {&lines[0], &lines[1]}, 2, 0, most).run(keep_outs);
}

}  // namespace pifa_fast::detail::fullwave
