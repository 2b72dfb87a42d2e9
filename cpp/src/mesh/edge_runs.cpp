#include "mesh/edge_runs.hpp"

#include <utility>

namespace pifa_fast::detail::fullwave {
namespace {

constexpr double gentlest_corner_cosine = 0.8;  // a sharper turn ends a run
constexpr double widest_run_cosine = 0.35;      // and so does one that turns this far in all

// The loss at an edge grows with the logarithm of its sharpness, so it needs some thickness.
constexpr double usual_thickness = 35e-6;

Complex permittivity_of(const Mesh& mesh, const Dielectric& block) {
  return permittivity_at(block, wavenumber(mesh.fineness.frequency));
}

bool lies_in(const Dielectric& block, Vec3 point, double rounding) {
  const Vec3 own = block.frame.own(point);
  return distance(block.box, {own, own}) <= rounding && block.distance_to(point) <= rounding;
}

/// Where a block ends near the edge, each layer has the mean of what lies inside it and outside.
std::vector<Stratum> layers_along(const Mesh& mesh, const EdgeRun& run, Vec3 direction,
                                  double height) {
  std::vector<double> ends{height};
  const auto add_faces = [&](const Dielectric& block) {
    const Vec3 start = block.frame.own(run.middle),
               step = block.frame.own(run.middle + direction) - start;
    for (std::size_t axis : all_axes) {
      for (const double face : {block.box.low[axis], block.box.high[axis]}) {
        if (std::abs(step[axis]) > 0.5)
          ends.push_back(std::min((face - start[axis]) / step[axis], height));
      }
    }
  };
  for (const DielectricRegion& region : mesh.regions) add_faces(region.block);
  for (const Dielectric& coat : mesh.coats) add_faces(coat);
  std::sort(ends.begin(), ends.end());
  std::vector<Stratum> layers;
  double start = 0;
  for (const double end : ends) {
    if (end < start + 1e-6 * height) continue;
    const Vec3 point = run.middle + (start + end) / 2 * direction,
               aside = run.depth / 2 * run.outward;
    Stratum layer{
        end,
        (permittivity_near(mesh, point - aside) + permittivity_near(mesh, point + aside)) / 2.0};
    for (const Dielectric& coat : mesh.coats) {
      if (start > 0 && lies_in(coat, point, 0)) layer = {end, permittivity_of(mesh, coat), true};
    }
    if (!layers.empty() && layers.back().permittivity == layer.permittivity &&
        layers.back().is_coat == layer.is_coat) {
      layers.pop_back();
    }
    layers.push_back(layer);
    start = end;
  }
  layers.back().end = height;
  return layers;
}

/// Metal that ends where the sheet does is its mirror image, so 0 V lies halfway to it.
double close_side(const Mesh& mesh, const MetalPlanes& planes, const EdgeRun& run, std::size_t s,
                  const MetalPlanes::Facing& facing, SectionSide& side) {
  if (facing.distance == infinity) return infinity;
  side.is_faced = true;
  if (!facing.patch) return facing.distance;
  const Vec3 beyond = run.middle + facing.distance / 2 * run.outward;
  if (planes.facing(run.patch, beyond, 0)[s].distance > 1.5 * facing.distance)
    return facing.distance / 2;
  side.facing_growth = growth_of(mesh, *facing.patch, run.middle + facing.offset,
                                 planes.normal_of(run.patch))[1 - s];
  return facing.distance;
}

}  // namespace

std::vector<EdgeRun> edge_runs(const Mesh& mesh, const MetalPlanes& planes) {
  const auto heading = [](const OpenSide& side) { return unit(side.to - side.from); };
  const auto continues = [&](const OpenSide& last, const OpenSide& next) {
    return length(next.from - last.to) == 0 &&
           dot(heading(last), heading(next)) > gentlest_corner_cosine;
  };
  std::vector<EdgeRun> runs;
  for (auto first = mesh.open_sides.begin(); first != mesh.open_sides.end();) {
    const std::size_t patch = first->patch;
    const auto end = std::find_if(first, mesh.open_sides.end(),
                                  [&](const OpenSide& side) { return side.patch != patch; });
    std::vector<OpenSide> sides(first, end);
    for (std::size_t n = 1; n < sides.size() && continues(sides.back(), sides[0]); ++n) {
      std::rotate(sides.begin(), sides.end() - 1, sides.end());
    }
    for (std::size_t i = 0, j = 0; i < sides.size(); i = j) {
      double total = 0;
      do {
        total += length(sides[j].to - sides[j].from);
      } while (++j < sides.size() && continues(sides[j - 1], sides[j]) &&
               dot(heading(sides[i]), heading(sides[j])) > widest_run_cosine);
      double left = total / 2;
      const OpenSide* side = &sides[i];
      for (; left > length(side->to - side->from); ++side) left -= length(side->to - side->from);
      const Vec3 middle = side->from + left * heading(*side),
                 along = unit(sides[j - 1].to - sides[i].from);
      Vec3 outward = cross(along, planes.normal_of(patch));
      const Vec3 from_centre =
          0.5 * (sides[i].from + sides[j - 1].to) - mesh.centre_of(mesh.patches[patch]);
      if (dot(outward, from_centre) < 0) outward = -1 * outward;
      runs.push_back({patch, middle, along, outward, total, mesh.patches[patch].measure / total});
    }
    first = end;
  }
  return runs;
}

Complex permittivity_near(const Mesh& mesh, Vec3 point) {
  for (const DielectricRegion& region : mesh.regions) {
    if (lies_in(region.block, point, 0)) return permittivity_of(mesh, region.block);
  }
  return 1;
}

Complex permittivity_beside(const Mesh& mesh, const MetalPlanes& planes, const EdgeRun& run) {
  const Vec3 centre = mesh.centre_of(mesh.patches[run.patch]),
             step = 1e-3 * run.depth * planes.normal_of(run.patch);
  return (permittivity_near(mesh, centre + step) + permittivity_near(mesh, centre - step)) / 2.0;
}

std::array<double, 2> growth_of(const Mesh& mesh, const Patch& patch, Vec3 point, Vec3 normal) {
  const double thickness = patch.solid ? 0 : patch.foil.thickness;
  if (thickness == 0) return {0, 0};
  const auto is_filled = [&](double sign) {
    return permittivity_near(mesh, point + 1e-3 * sign * thickness * normal) != 1.0;
  };
  return foil_growth(thickness, is_filled(-1), is_filled(1));
}

Stratum coat_at(const Mesh& mesh, Vec3 point, bool above) {
  for (const Dielectric& coat : mesh.coats) {
    const double thickness = coat.box.extent(2), base = above ? coat.box.low[2] : coat.box.high[2];
    if (std::abs(base - point[2]) < 1e-3 * thickness && lies_in(coat, point, 1e-3 * thickness)) {
      return {thickness, permittivity_of(mesh, coat), true};
    }
  }
  return {0, 1};
}

RunSection section_through(const Mesh& mesh, const MetalPlanes& planes, const EdgeRun& run) {
  const Patch& patch = mesh.patches[run.patch];
  const Vec3 normal = planes.normal_of(run.patch),
             inside = run.middle - run.depth / 2 * run.outward;
  RunSection found;
  EdgeSection& section = found.section;
  section.cells.push_back(run.depth), found.patches.push_back(run.patch);

  const double rounding = 1e-4 * run.depth;
  double width = run.depth, reached = 0, gap = infinity;
  for (const auto& [other, begin, end] : planes.chords(run.patch, run.middle, -1 * run.outward)) {
    if (end < -rounding) {
      gap = -end;
    } else if (other == run.patch) {
      reached = end;
    } else if (reached > 0 && begin < reached + rounding && end > reached + rounding) {
      section.cells.push_back(end - reached), found.patches.push_back(other);
      width += end - std::exchange(reached, end);
    }
  }
  if (gap < run.depth && run.length < 2 * run.depth) return RunSection();
  const auto facing = planes.facing(run.patch, inside, 0);
  double heights[2];
  for (std::size_t s = 0; s < 2; ++s)
    heights[s] = close_side(mesh, planes, run, s, facing[s], section.sides[s]);

  // Far from the edge, the field no longer depends on it.
  const double nearest = std::min({gap, heights[0], heights[1]});
  const double half =
      std::min(width / 2, std::clamp(6 * nearest, 3 * run.depth,
                                     100 * run.depth * std::max(mesh.fineness.refine, 1.0)));
  found.depths = section.cells;
  cut_cells(section.cells, half);
  section.first_share = std::min(section.cells[0] / run.depth, 1.0);

  auto growth = growth_of(mesh, patch, inside, normal);
  const double size = std::max(half, growth[0] + growth[1]);
  const double faded = 12 * size + 4 * std::min({heights[0], heights[1], 10 * size});
  const double resolved = 800 * std::exp2(std::round(std::log2(run.depth)));
  section.clearance = std::min(gap / 2, std::max(std::min(faded, resolved), 8 * size));
  section.is_thick = growth[0] + growth[1] > 0;
  section.is_lossy = patch.foil.conductivity < infinity;
  if (!section.is_thick) growth.fill(std::min({usual_thickness, 0.05 * nearest, 0.1 * half}) / 2);
  for (std::size_t s = 0; s < 2; ++s) {
    SectionSide& side = section.sides[s];
    const double open = 2 * (half + section.clearance) + 2 * growth[s];
    if (heights[s] > open) side.is_faced = false, side.facing_growth = 0;
    const double height = std::min(heights[s], open);
    side.layers = layers_along(mesh, run, (s == 0 ? -1 : 1) * normal, height);
    if (patch.bounds.extent(2) == 0) side.coat = coat_at(mesh, run.middle, s == 1);
    const double fitting = std::min(fullest_gap * height / (growth[s] + side.facing_growth), 1.0);
    side.growth = fitting * growth[s], side.facing_growth *= fitting;
  }
  section.over_lossy_ground =
      section.sides[0].is_faced && !facing[0].patch && mesh.conductivity < infinity;
  return found;
}

}  // namespace pifa_fast::detail::fullwave
