#include "mesh/grading.hpp"

#include "runtime/parallel.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// A bare face's size at an edge of metal: over the metal's own, and over the block's depth there.
constexpr double bare_over_metal = 3, bare_over_depth = 0.4;
constexpr double most_widening = 3;  // which leaves a strip three cells across

/// Halfway along an edge that opens at this angle. It stands for the tip too, which has no width.
double wedge_width(const Edge& edge, double sine, double most) {
  return sine * std::min(edge.run, most) / 2;
}

class Grader {
 public:
  Grader(const Conductors& conductors, const Stitching& stitching, Fineness fineness,
         const std::vector<Edge>& edges)
      : conductors_(conductors),
        stitching_(stitching),
        edges_(edges),
        rounding_(conductors.rounding),
        widest_(fineness.wavelength() / cells_in_open) {
    std::vector<Box> of_sheets, of_edges;
    for (const Sheet& sheet : conductors.sheets) of_sheets.push_back(sheet.box);
    for (const Edge& edge : edges) {
      of_edges.push_back(edge.line.bounds());
      if (edge.straight ||
          (edge.kind != Edge::Kind::pinhole && edge.run < 4 * length(edge.line.step()))) {
        corners_.add(edge.line.from, rounding_), corners_.add(edge.line.to, rounding_);
      }
    }
    sheets_ = BoxTree(std::move(of_sheets)), lines_ = BoxTree(std::move(of_edges));
  }

  /// What lies beside an edge changes only abreast of a corner.
  std::vector<Edge::Grade> grades(const Edge& edge) const {
    const Vec3 step = edge.line.step();
    std::vector<double> cuts;
    corners_.for_each_near(edge.line.bounds(), 2 * widest_, [&](std::size_t i) {
      const double share = dot(corners_[i] - edge.line.from, step) / dot(step, step);
      if (share > 0 && share < 1) cuts.push_back(share);
    });
    std::sort(cuts.begin(), cuts.end());
    cuts.push_back(1);
    std::vector<Edge::Grade> found;
    double low = 0;
    for (const double high : cuts) {
      if (high < 1 && std::min(high - low, 1 - high) * length(step) <= 4 * rounding_) continue;
      const double size = size_of(edge, {edge.line.at(low), edge.line.at(high)});
      if (found.empty() || std::abs(found.back().size - size) > 1e-9 * size) {
        found.push_back({high, size});
      }
      found.back().until = low = high;
    }
    return found;
  }

 private:
  double size_of(const Edge& edge, const Line& part) const {
    const bool open = edge.kind == Edge::Kind::open;
    double scale = facing_distance(edge, part);
    if (!edge.solid && edge.run < scale) scale = length_of_metal(edge, part.at(0.5), scale);
    if (open || (edge.solid && edge.sheet->plane.is_level())) {
      scale = distance_to_parallel_edge(edge, part.at(0.5), scale);
    }
    scale = std::clamp(conductors_.least_feature, scale, most_widening * scale);
    scale = std::max(scale, 500 * rounding_);  // the cells must stay clear of rounding
    return local_size(scale * (open         ? first_at_open_edge
                               : edge.solid ? first_at_solid_edge
                                            : first_at_bend));
  }

  /// To the nearest sheet that is about parallel to the edge's own, in another plane.
  double facing_distance(const Edge& edge, const Line& part) const {
    const Sheet& own = *edge.sheet;
    const Box bounds = part.bounds();
    const Line middle{part.at(0.5), part.at(0.5)};
    double nearest = widest_;
    if (conductors_.on_infinite_ground && std::abs(own.plane.normal[2]) > 0.9) {
      nearest = std::min(nearest, middle.from[2]);
    }
    sheets_.for_each_near(bounds, nearest, [&](std::size_t i) {
      const Sheet& other = conductors_.sheets[i];
      const double height = std::abs(other.plane.height(middle.from));
      if (std::abs(dot(own.plane.normal, other.plane.normal)) < 0.9 || height <= 2 * rounding_ ||
          (own.solid && other.solid) || distance(bounds, other.box) >= nearest) {
        return;
      }
      const bool parallel = own.plane.is_parallel_to(other.plane);
      const double apart = distance(other, parallel ? part : middle);
      // The facets of one curved surface touch, or lie nearly in each other's planes.
      if (apart >= nearest || apart < height / 2 || height < (parallel ? 1e-3 : 0.7) * apart)
        return;
      if (apart <= 2 * rounding_) return;
      if (!(ends_beside(other, middle.from, 3 * height) && stitching_.joins(own, other, part))) {
        const double sine = length(cross(own.plane.normal, other.plane.normal));
        nearest = std::min(nearest, std::max(apart, wedge_width(edge, sine, widest_)));
      }
    });
    return nearest;
  }

  bool ends_beside(const Sheet& sheet, Vec3 point, double reach) const {
    bool found = false;
    lines_.for_each_near({point, point}, reach,
                         [&](std::size_t i) { found |= edges_[i].sheet == &sheet; });
    return found;
  }

  /// Calls visit(edge, distance) for the edges in the plane that a ray meets within `reach`.
  template <class Visit>
  void cast(const Plane& plane, Vec3 origin, Vec3 way, double reach, Visit&& visit) const {
    lines_.for_each_near(box_of(origin, origin + reach * way), rounding_, [&](std::size_t i) {
      const Edge& edge = edges_[i];
      if (edge.kind == Edge::Kind::pinhole || !edge.sheet->plane.is_parallel_to(plane) ||
          !plane.holds(edge.line, 2 * rounding_)) {
        return;
      }
      const double ahead = ray_to(plane.place(edge.line), plane.place(origin), plane.place(way));
      if (ahead > 2 * rounding_ && ahead < reach) visit(edge, ahead);
    });
  }

  /// Just inside the edge and along it, or `most` if that is less.
  double length_of_metal(const Edge& edge, Vec3 point, double most) const {
    double sum = 0;
    for (const double sign : {-1, 1}) {
      double reach = most;
      cast(edge.sheet->plane, point + (4 * rounding_ + 1e-7 * most) * edge.inward(),
           sign * unit(edge.line.step()), most, [&](const Edge& met, double ahead) {
             if (met.sheet == edge.sheet) reach = std::min(reach, ahead);
           });
      sum += reach;
    }
    return std::min(std::max(sum, edge.run), most);
  }

  /// Across the strip or the slot that an edge belongs to.
  double distance_to_parallel_edge(const Edge& edge, Vec3 point, double most) const {
    double nearest = most;
    for (const double sign : {-1, 1}) {
      cast(edge.sheet->plane, point, sign * edge.inward(), most,
           [&](const Edge& met, double ahead) {
             const double sine = length(cross(unit(met.line.step()), unit(edge.line.step())));
             if (met.kind != edge.kind || sine > 0.6) return;
             nearest = std::min(nearest, std::max(ahead, wedge_width(edge, sine, most)));
           });
    }
    return nearest;
  }

  const Conductors& conductors_;
  const Stitching& stitching_;
  const std::vector<Edge>& edges_;
  const double rounding_, widest_;
  BoxTree sheets_, lines_;
  PointSet corners_;
};

/// From a point on a block or in it, to the nearer of its two ends along a direction.
double depth_along(const Dielectric& block, Vec3 point, Vec3 way, bool through) {
  const Vec3 own = block.frame.own(point), step = block.frame.own(point + way) - own;
  double ends[] = {infinity, infinity};
  for (std::size_t axis : all_axes) {
    if (std::abs(step[axis]) < 1e-6) continue;
    const double low = (block.box.low[axis] - own[axis]) / step[axis];
    const double high = (block.box.high[axis] - own[axis]) / step[axis];
    ends[0] = std::min(ends[0], -std::min(low, high));
    ends[1] = std::min(ends[1], std::max(low, high));
  }
  if (through) return ends[0] + ends[1];
  for_each_side(block.outline, [&](const Segment& side) {
    ends[0] = std::min(ends[0], distance(side, in_plan(own)));
  });
  return std::max(std::min(ends[0], ends[1]), 0.0);
}

}  // namespace

void grade_edges(const Conductors& conductors, const Stitching& stitching, Fineness fineness,
                 std::vector<Edge>& edges) {
  const Grader grader(conductors, stitching, fineness, edges);
  const BoxTree pixels(conductors.hints.pixels);
  for (Edge& edge : edges) {
    check_interrupt();
    // A pixel stays one cell, so its edge needs no fine cells anywhere.
    const Vec3 inside = edge.line.at(0.5) + 100 * conductors.rounding * edge.inward();
    bool is_pixelled = false;
    pixels.for_each_near({inside, inside}, conductors.rounding,
                         [&](std::size_t) { is_pixelled = true; });
    if (is_pixelled) continue;
    if (edge.kind == Edge::Kind::open || edge.kind == Edge::Kind::bend) {
      edge.grades = grader.grades(edge);
    }
  }
}

// Beside a sheet that lies on a face, the field runs along the face, and leaves it no charge. What
// charge there is comes from the other faces, and is as smooth as they are far.
double size_on_faces(const Edge& edge, Vec3 point, double on_metal, const Conductors& conductors) {
  double depth = infinity;
  for (const Dielectric& block : conductors.blocks) {
    if (distance(block.bounds(), {point, point}) > conductors.rounding ||
        block.distance_to(point) > conductors.rounding) {
      continue;
    }
    depth = std::min({depth, depth_along(block, point, edge.sheet->plane.normal, true),
                      depth_along(block, point, edge.inward(), false)});
  }
  return std::max(bare_over_metal * on_metal, depth < infinity ? bare_over_depth * depth : 0);
}

}  // namespace pifa_fast::detail::fullwave
