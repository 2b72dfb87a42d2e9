#include "dielectric/neumann_green.hpp"

#include "dielectric/box_green.hpp"
#include "dielectric/prism_green.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// The bound charge crowds to an open edge as the free one does, and a face doubles its energy.
/// At a block's own edge it meets its image, and does not crowd, unless another block goes on.
double edge_relief(const Mesh& mesh, const Patch& patch, const DielectricRegion& region,
                   const Outline& outline) {
  const Piece& first = mesh.pieces[patch.pieces.begin];
  if (first.edge_relief == 0) return 0;
  const Dielectric& block = region.block;
  const double step = 1e-9 * block.box.diagonal(), tolerance = region.wall_tolerance();
  const bool is_level = patch.bounds.extent(2) < 3 * step;
  double factor = 1;
  if (std::min(patch.bounds.low[2] - block.box.low[2], block.box.high[2] - patch.bounds.high[2]) <
      step) {
    factor = is_level ? 2 : 0;
  }
  bool on_wall = false;
  for (std::size_t p = patch.pieces.begin; p < patch.pieces.end(); ++p) {
    const Piece& piece = mesh.pieces[p];
    const Vec3 normal = cross(piece.axes[0], piece.axes[1]);
    for (const Vec3& corner : piece.corners) {
      const Vec2 at = in_plan(block.frame.own(corner));
      for_each_side(outline, [&](const Segment& side) {
        if (std::abs(wedge(side.step(), at - side.from)) >
                tolerance * (std::abs(side.step()[0]) + std::abs(side.step()[1])) ||
            distance(side, at) > tolerance) {
          return;
        }
        const Vec3 across = block.frame.turned(at_level(left_of(direction(side.step())), 0));
        if (std::abs(dot(normal, across)) > 0.9) return void(on_wall = true);
        const Vec3 beyond =
            piece.centre - (dot(piece.centre - corner, across) + 4 * tolerance) * across;
        const auto is_beyond = [&](const DielectricRegion& other) {
          return &other != &region && other.block.distance_to(beyond) <= step;
        };
        if (std::none_of(mesh.regions.begin(), mesh.regions.end(), is_beyond)) factor = 0;
      });
    }
  }
  return (on_wall ? 2 : 1) * factor * first.edge_relief *
         std::pow(first.measure / patch.measure, 2) / (4 * pi);
}

}  // namespace

Matrix neumann_potentials(const Mesh& mesh, DielectricRegion& region,
                          const std::vector<std::size_t>& rows) {
  PatchPairs pairs(rows, region.patches.size());
  if (!region.green && is_all_boxes(mesh, region)) {
    add_box_potentials(mesh, region, pairs);
  } else {
    if (!region.green) region.green = std::make_shared<PrismGreen>(mesh, region);
    region.green->add_potentials(mesh, region, pairs);
  }
  const Outline outline = region.outline();
  for (const std::size_t i : rows) {
    pairs.row(i)[i] -= edge_relief(mesh, mesh.patches[region.patches[i]], region, outline);
  }
  return std::move(pairs.values);
}

}  // namespace pifa_fast::detail::fullwave
