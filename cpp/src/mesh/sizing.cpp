#include "mesh/sizing.hpp"

#include <utility>

#include "mesh/grading.hpp"
#include "planar/arrangement.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// Across a straight line, along each axis that stands square to it.
Vec3 sizes_across(const Line& line, double size) {
  const Vec3 along = unit(line.step());
  Vec3 sizes;
  for (std::size_t axis : all_axes) sizes[axis] = std::abs(along[axis]) < 1e-6 ? size : infinity;
  return sizes;
}

/// The least along the axes that a direction mostly follows.
double size_toward(Vec3 sizes, Vec3 way) {
  double least = infinity;
  for (std::size_t axis : all_axes) {
    if (std::abs(way[axis]) > 0.57) least = std::min(least, sizes[axis]);
  }
  return least;
}

bool is_spared(const Sizing::Demand& demand, const Box& cell) {
  return std::any_of(demand.spared.begin(), demand.spared.end(), [&](const Outline& outline) {
    const Box plan{at_level(in_plan(cell.low), 0), at_level(in_plan(cell.high), 0)};
    bool within = winding_number(outline, in_plan(cell.middle())) > 0;
    for_each_side(outline,
                  [&](const Segment& side) { within &= distance(side.bounds(), plan) > 0; });
    return within;
  });
}

}  // namespace

Sizing::Sizing(Fineness fineness)
    : fineness_(fineness),
      cells_(1.05 / fineness.refine),
      graded_cells_(std::expm1(size_slope * cells_) / size_slope) {}

Sizing::Sizing(const Conductors& conductors, const std::vector<Edge>& edges,
               const Stitching& stitching, Fineness fineness, Surface surface)
    : Sizing(fineness) {
  const double most = fineness.wavelength() / cells_in_open;
  demand_throughout(conductors.whole_bounds(), most);
  for (const Dielectric& block : conductors.blocks) {
    demand_throughout(block.bounds(), most / block.index());
  }
  for (const Edge& edge : edges) demand_at(edge, conductors, surface);
  demand_as_hinted(conductors.hints, surface);
  if (surface == Surface::metal) {
    demand_in_gaps(conductors, stitching);
    for (const StripPort& port : conductors.ports) {
      Vec3 size{infinity, infinity, infinity};
      for (std::size_t axis : all_axes) {
        if (std::abs(unit(port.gap)[axis]) > 1 - 1e-9) size[axis] = length(port.gap);
      }
      demands_.push_back({conductors.sheets[port.sheet].box, size, false});
    }
    for (const Wire& wire : conductors.wires) {
      const double size = local_size(std::max(2 * wire.radius, 0.4 * (wire.top - wire.bottom)));
      if (wire.refines) demands_.push_back({wire.axis(), {size, size, infinity}, true});
    }
  }
  std::vector<Box> boxes;
  for (const Demand& demand : demands_) boxes.push_back(demand.box);
  tree_ = BoxTree(std::move(boxes));
}

void Sizing::demand_throughout(const Box& box, double size) {
  demands_.push_back({box, {size, size, size}, false});
}

// Rows of cells follow an edge that is not straight, so it asks nothing of the tiles in its plane.
void Sizing::demand_at(const Edge& edge, const Conductors& conductors, Surface surface) {
  check_interrupt();
  double low = 0;
  for (const auto& [high, on_metal] : edge.grades) {
    const Line part{edge.line.at(std::exchange(low, high)), edge.line.at(high)};
    const double size = surface == Surface::metal
                            ? on_metal
                            : size_on_faces(edge, part.at(0.5), on_metal, conductors);
    Vec3 sizes = sizes_across(edge.line, size);
    for (std::size_t axis : all_axes) {
      if (!edge.straight && edge.sheet->plane.normal[axis] == 0) sizes[axis] = infinity;
    }
    demands_.push_back({part.bounds(), sizes, true, part, size});
  }
}

void Sizing::demand_as_hinted(const MeshHints& hints, Surface surface) {
  for (const auto& [box, size] : hints.grains) demand_throughout(box, size);
  if (surface != Surface::metal) return;
  for (const auto& [line, first] : hints.cuts) {
    const double size = local_size(first);
    if (size < infinity)
      demands_.push_back({line.bounds(), sizes_across(line, size), true, line, size});
  }
  pixel_tree_ = BoxTree(pixels_ = hints.pixels);
}

std::vector<double> Sizing::lattice(std::size_t axis) const {
  std::vector<double> lines;
  for (const Box& pixel : pixels_) lines.insert(lines.end(), {pixel.low[axis], pixel.high[axis]});
  std::sort(lines.begin(), lines.end());
  lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
  return lines;
}

bool Sizing::overlaps_pixel(const Box& cell) const {
  if (pixels_.empty()) return false;
  const double slack = 1e-6 * pixels_[0].diagonal();
  bool found = false;
  pixel_tree_.for_each_near(cell, slack, [&](std::size_t i) {
    found |= std::min(overlap(cell, pixels_[i], 0), overlap(cell, pixels_[i], 1)) > slack;
  });
  return found;
}

void Sizing::demand_between(const Box& gap, Vec3 normal, const Conductors& conductors) {
  const double size = fineness_.wavelength() / cells_in_gap;
  demand_throughout(gap, size);
  std::size_t axis = std::abs(normal[1]) > std::abs(normal[0]);
  if (std::abs(normal[2]) > std::abs(normal[axis])) axis = 2;
  for (const Dielectric& block : conductors.blocks) {
    if (contact(gap, block.bounds()) < 3) continue;
    // As layers in series.
    const double share = overlap(gap, block.bounds(), axis) / gap.extent(axis);
    Box filled = shared(gap, block.bounds());
    filled.low[axis] = gap.low[axis], filled.high[axis] = gap.high[axis];
    demand_throughout(filled, size * std::sqrt(1 - share + share / std::abs(block.permittivity)));
  }
}

void Sizing::demand_in_gaps(const Conductors& conductors, const Stitching& stitching) {
  for (const Sheet& sheet : conductors.sheets) {
    const Plane& plane = sheet.plane;
    if (conductors.on_infinite_ground && plane.is_level()) {
      Box gap = sheet.box;
      gap.include(mirrored(gap));
      demand_between(gap, plane.normal, conductors);
    }
    const Box own = bounds_of(sheet.outline);
    for (const Sheet* other = conductors.sheets.data(); other != &sheet; ++other) {
      if (!other->plane.is_parallel_to(plane) || other->lies_in(plane, conductors.rounding))
        continue;
      check_interrupt();
      const Outline seen = other->seen_from(plane);
      if (contact(own, bounds_of(seen)) < 2) continue;
      const Outline common = sheet.fills_box() && other->fills_box()
                                 ? Outline{ring_round(shared(own, bounds_of(seen)))}
                                 : intersection(sheet.outline, seen, conductors.rounding);
      for (const Outline& part : connected_parts(common)) {
        Box gap = empty_box;
        bool fenced = true;
        for_each_side(part[0], [&](const Segment& side) {
          const Vec3 corner = plane.point(side.from);
          gap.include(box_of(corner, other->plane.point(other->plane.place(corner))));
          fenced = fenced && stitching.joins(sheet, *other, plane.line(side));
        });
        fenced ? spare_between(gap, part, conductors)
               : demand_between(gap, plane.normal, conductors);
      }
    }
  }
}

// The blocks' demands follow the first.
void Sizing::spare_between(const Box& gap, const Outline& outline, const Conductors& conductors) {
  for (std::size_t i = 0; i < conductors.blocks.size(); ++i) {
    Demand& demand = demands_[i + 1];
    if (overlap(gap, demand.box, 2) == demand.box.extent(2)) demand.spared.push_back(outline);
  }
}

Sizing Sizing::seen_from(const Plane& plane, const Box& near) const {
  const auto own = [&](Vec3 point) { return at_level(plane.place(point), plane.height(point)); };
  Sizing seen(fineness_);
  tree_.for_each_near(near, fineness_.wavelength() / cells_in_open, [&](std::size_t i) {
    Demand demand = demands_[i];
    demand.spared.clear();
    if (demand.across < infinity) {
      demand.line = {own(demand.line.from), own(demand.line.to)};
      demand.box = demand.line.bounds();
      demand.size = sizes_across(demand.line, demand.across);
    } else {
      const auto [low, high] = std::exchange(demand.box, empty_box);
      for (int n = 0; n < 8; ++n) {
        demand.box.include(
            own({(n & 1 ? high : low)[0], (n & 2 ? high : low)[1], (n & 4 ? high : low)[2]}));
      }
      demand.size = {size_toward(demand.size, plane.u), size_toward(demand.size, plane.v),
                     infinity};
    }
    seen.demands_.push_back(demand);
  });
  return seen;
}

template <class Size>
double Sizing::least_near(Vec3 point, Size&& size_of) const {
  double least = fineness_.wavelength() / cells_in_open;
  const auto meet = [&](std::size_t i) {
    const Demand& demand = demands_[i];
    const double size = size_of(demand);
    if (size >= least || is_spared(demand, {point, point})) return;
    const double apart = demand.across < infinity ? length(demand.line.nearest(point) - point)
                                                  : distance(demand.box, {point, point});
    least = std::min(least, size + size_slope * apart);
  };
  // The nearest demands come first, since they put most of the others out of reach.
  for (const double share : {1.0 / 64, 1.0 / 8, 1.0}) {
    const double reach = std::min(least, share * fineness_.wavelength() / cells_in_open);
    tree_.for_each_near({point, point}, reach / size_slope, meet);
    if (least <= reach) break;
  }
  return least / fineness_.refine;
}

double Sizing::along(Vec3 point, Vec3 way) const {
  return least_near(point, [&](const Demand& demand) {
    if (demand.across == infinity) return size_toward(demand.size, way);
    return length(cross(unit(demand.line.step()), way)) > 0.75 ? demand.across : infinity;
  });
}

double Sizing::largest(Vec3 point) const {
  return least_near(point, [](const Demand& demand) {
    return std::max({demand.size[0], demand.size[1], demand.size[2]});
  });
}

std::vector<double> Sizing::lines(std::vector<double> fixed, std::size_t axis) const {
  const auto size_at = [&](double low, double high, bool inside_only) {
    double size = infinity;
    for (const Demand& demand : demands_) {
      const double before = demand.box.low[axis] - low, after = high - demand.box.high[axis];
      const double gap = std::max({before, after, 0.0});
      const double slack = demand.graded ? 0 : std::min(demand.size[axis], high - low) / 2;
      if (inside_only && gap > std::max(slack, 1e-9 * (high - low))) continue;

      size = std::min(size, demand.size[axis] + (inside_only ? 0 : size_slope * gap));
    }
    return size;
  };
  // The box of a gap or a block need not end at a straight edge.
  for (const Demand& demand : demands_) {
    for (const double at : {demand.box.low[axis], demand.box.high[axis]}) {
      const auto next = std::lower_bound(fixed.begin(), fixed.end(), at);
      if (!demand.graded && next != fixed.begin() && next != fixed.end() &&
          std::min(*next - at, at - next[-1]) > demand.size[axis] / 2) {
        fixed.insert(next, at);
      }
    }
  }
  // A wire needs no line, but the grading toward it starts from one.
  for (const Demand& demand : demands_) {
    const double at = demand.box.low[axis], first = 2 * demand.size[axis];
    const auto next = std::lower_bound(fixed.begin(), fixed.end(), at);
    if (demand.graded && next != fixed.begin() && next != fixed.end() && *next - at > first / 2 &&
        at - next[-1] > first / 2) {
      fixed.insert(next, at);
    }
  }
  std::vector<double> all{fixed.front()};
  for (std::size_t i = 1; i < fixed.size(); ++i) {
    check_interrupt();
    const double low = fixed[i - 1], high = fixed[i];
    append_graded(all, high, size_at(low, low, false), size_at(high, high, false),
                  size_at(low, high, true), fineness_.refine);
  }
  return all;
}

Vec3 Sizing::allowed(const Demand& demand, const Box& cell) const {
  if (is_spared(demand, cell)) return {infinity, infinity, infinity};
  Vec3 gap = gaps(cell, demand.box), sizes;
  for (std::size_t axis : all_axes) gap[axis] *= cell.extent(axis) == 0 ? across_gap : 1;
  for (std::size_t axis : all_axes) {
    const double size = demand.size[axis] + size_slope * length(gap);
    sizes[axis] = size * (demand.graded ? graded_cells_ : cells_) * (1 + 1e-9);
  }
  return sizes;
}

Sizing::Demands Sizing::demands() const {
  Demands all;
  for (const Demand& demand : demands_) all.push_back(&demand);
  return all;
}

Sizing::Demands Sizing::unmet(const Demands& demands, const Box& cell) const {
  Demands left;
  left.reserve(demands.size());
  std::copy_if(demands.begin(), demands.end(), std::back_inserter(left), [&](const Demand* demand) {
    const Vec3 most = allowed(*demand, cell);
    return cell.extent(0) > most[0] || cell.extent(1) > most[1] || cell.extent(2) > most[2];
  });
  return left;
}

bool Sizing::too_long(const Demands& demands, const Box& cell, std::size_t axis) const {
  return std::any_of(demands.begin(), demands.end(), [&](const Demand* demand) {
    return cell.extent(axis) > allowed(*demand, cell)[axis];
  });
}

// Lines stand at equal steps of ∫dx/size, where the size rises, stays level, and falls.
void append_graded(std::vector<double>& lines, double high, double first, double last, double most,
                   double refine) {
  const double low = lines.back(), span = high - low;
  const double top = std::min(
      {most, (first + last + size_slope * span) / 2, std::min(first, last) + size_slope * span});
  first = std::min(first, top);
  last = std::min(last, top);
  const double rising = std::log(top / first) / size_slope;
  const double falling = std::log(top / last) / size_slope;
  const double level = std::max(span - (2 * top - first - last) / size_slope, 0.0) / top;
  const double total = rising + level + falling;
  const double count = std::max(std::round(std::max(std::ceil(total - 0.3), 1.0) * refine), 1.0);
  for (double i = 1; i < count; ++i) {
    const double done = total * i / count, left = total - done;
    lines.push_back(done < rising    ? low + first * std::expm1(size_slope * done) / size_slope
                    : left < falling ? high - last * std::expm1(size_slope * left) / size_slope
                                     : low + (top - first) / size_slope + (done - rising) * top);
  }
  lines.push_back(high);
}

std::vector<double> wire_levels(const Wire& wire, Fineness fineness,
                                const std::vector<Dielectric>& blocks) {
  const double height = wire.top - wire.bottom;
  double most = fineness.wavelength() / cells_in_gap;
  std::vector<double> ends{wire.top};
  for (const Dielectric& block : blocks) {
    if (contact(block.frame.own(wire.axis()), block.box) < 1) continue;
    most = std::min(most, fineness.wavelength() / cells_in_gap / block.index());
    ends.insert(ends.end(), {block.box.low[2], std::min(block.box.high[2], wire.top)});
  }
  std::sort(ends.begin(), ends.end());
  std::vector<double> levels{wire.bottom};
  const double gap = std::min(2 * wire.radius, height / 3);
  if (wire.driven) levels.push_back(wire.bottom + gap);
  double first = wire.driven ? std::max(gap, height / 10) : most;
  for (const double end : ends) {
    if (end <= levels.back() + 1e-3 * height || (end < wire.top && end > wire.top - 1e-3 * height))
      continue;
    append_graded(levels, end, std::exchange(first, most), most, most, fineness.refine);
  }
  return levels;
}

}  // namespace pifa_fast::detail::fullwave
