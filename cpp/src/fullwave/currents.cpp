#include "fullwave/currents.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

std::array<Complex, 3> moment_at(const Piece& piece, const ComplexVector& amperes, Vec3 point,
                                 double weight) {
  std::array<Complex, 3> moment{};
  for (const LocalFunction& local : piece.locals) {
    const Vec3 own = weight * piece.current_at(local, point);
    for (std::size_t axis : all_axes) moment[axis] += amperes[local.function] * own[axis];
  }
  return moment;
}

std::array<Complex, 3> turned(const Frame& frame, std::array<Complex, 3> own) {
  return {frame.cos * own[0] - frame.sin * own[1], frame.sin * own[0] + frame.cos * own[1], own[2]};
}

CellCurrent cell_current(const Frame& frame, const Vec3 (&corners)[4], double area,
                         std::array<Complex, 3> moment) {
  CellCurrent cell{{}, area, turned(frame, {moment[0] / area, moment[1] / area, moment[2] / area})};
  for (std::size_t i = 0; i < 4; ++i) {
    const Vec3 corner = frame.outer(corners[i]);
    cell.corners[i] = {corner[0], corner[1], corner[2]};
  }
  return cell;
}

std::vector<const Piece*> metal_pieces(const Mesh& mesh) {
  std::vector<const Piece*> pieces;
  for (const Patch& patch : mesh.patches) {
    if (!patch.metal) continue;
    for (std::size_t i = patch.pieces.begin; i < patch.pieces.end(); ++i) {
      pieces.push_back(&mesh.pieces[i]);
    }
  }
  return pieces;
}

}  // namespace

std::vector<CellCurrent> cell_currents(const Mesh& mesh, const ComplexVector& amperes) {
  constexpr std::size_t tube_sides = 6;
  std::vector<CellCurrent> cells;
  for (const Piece* shown : metal_pieces(mesh)) {
    const Piece& piece = *shown;
    if (!piece.is_wire()) {
      cells.push_back(cell_current(mesh.frame, piece.corners, piece.measure,
                                   moment_at(piece, amperes, piece.centre, 1)));
      continue;
    }
    const std::vector<Vec3> ring = ring_points(piece.radius, tube_sides);
    const Vec3 bottom = piece.corners[0], top = piece.corners[1];
    for (std::size_t i = 0; i < tube_sides; ++i) {
      const Vec3 from = ring[i], to = ring[(i + 1) % tube_sides];
      cells.push_back(cell_current(mesh.frame, {bottom + from, bottom + to, top + to, top + from},
                                   length(to - from) * piece.measure,
                                   moment_at(piece, amperes, piece.centre, 1.0 / tube_sides)));
    }
  }
  return cells;
}

RadiatingCurrents radiating_currents(const Mesh& mesh, const ComplexVector& amperes, double k) {
  std::vector<CurrentElement> elements;
  for (const Piece* piece : metal_pieces(mesh)) {
    piece->for_each_wave_point([&](Vec3 point, double weight) {
      elements.push_back({point, moment_at(*piece, amperes, point, weight)});
    });
  }
  for (const Voxel& voxel : mesh.voxels) {
    for (std::size_t point = 0; point < 4; ++point) {
      CurrentElement& element = elements.emplace_back(CurrentElement{voxel.point(point), {}});
      for (const SampledFunction& local : voxel.locals) {
        for (std::size_t axis : all_axes) {
          element.moment[axis] += amperes[local.function] * local.moments[point][axis];
        }
      }
    }
  }
  for (auto& [point, moment] : elements)
    point = mesh.frame.outer(point), moment = turned(mesh.frame, moment);
  return {std::move(elements), k, mesh.on_infinite_ground};
}

CurrentShares current_shares(const Mesh& mesh) {
  CurrentShares found;
  const auto add = [&](std::size_t function, Vec3 own) {
    const Vec3 moment = mesh.frame.turned(own);
    for (std::uint32_t axis = 0; axis < 3; ++axis) {
      if (moment[axis] == 0) continue;
      found.shares.push_back({static_cast<std::uint32_t>(found.points.size() - 1),
                              static_cast<std::uint32_t>(function), axis, moment[axis]});
    }
  };
  for (const Piece* piece : metal_pieces(mesh)) {
    piece->for_each_wave_point([&](Vec3 point, double weight) {
      found.points.push_back(mesh.frame.outer(point));
      for (const LocalFunction& local : piece->locals)
        add(local.function, weight * piece->current_at(local, point));
    });
  }
  for (const Voxel& voxel : mesh.voxels) {
    for (std::size_t point = 0; point < 4; ++point) {
      found.points.push_back(mesh.frame.outer(voxel.point(point)));
      for (const SampledFunction& local : voxel.locals) {
        const auto& [x, y, z] = local.moments[point];
        add(local.function, {x, y, z});
      }
    }
  }
  return found;
}

double current_diameter(const Mesh& mesh) {
  Box bounds = empty_box;
  for (const Piece* piece : metal_pieces(mesh)) bounds.include(piece->bounds);
  for (const Voxel& voxel : mesh.voxels) bounds.include(voxel.centre);
  if (mesh.on_infinite_ground) bounds.include(mirrored(bounds));
  return bounds.diagonal();
}

}  // namespace pifa_fast::detail::fullwave
