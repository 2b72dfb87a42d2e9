#include "mesh/patches.hpp"

#include "mesh/edges.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// For each side of a cell, the functions that leave through it.
using SideFlows = std::vector<std::vector<std::pair<std::size_t, double>>>;

/// Splits a polygon into its best-shaped triangles. Current crosses them so that its charge is
/// even.
class Triangulation {
 public:
  explicit Triangulation(const Polygon& corners)
      : corners_(corners),
        normal_(unit(vector_area(corners))),
        best_(corners.size(), std::vector<Choice>(corners.size())) {
    for (std::size_t span = 2; span < corners.size(); ++span) {
      for (std::size_t i = 0, j = span; j < corners.size(); ++i, ++j) {
        best_[i][j].shape = -1;
        for (std::size_t k = i + 1; k < j; ++k) consider(i, k, j);
      }
    }
  }

  void append(const SideFlows& flows, std::size_t i, std::size_t j,
              std::vector<Piece>& pieces) const {
    if (j == i + 1) return;
    const std::size_t k = best_[i][j].apex;
    Piece piece = Piece::triangle(corners_[i], corners_[k], corners_[j]);
    for (std::size_t side = 0; side < flows.size(); ++side) {
      // Through the chord from a to b, out of the part of the polygon between them.
      const auto leaving = [&](std::size_t a, std::size_t b) {
        return best_[a][b].area / best_[0].back().area - (a <= side && side < b);
      };
      // A unit of outflow opposite the corner v is J = (r − v)/(2·area).
      const Vec3 mean = 0.5 * (leaving(i, j) * (piece.centre - corners_[k]) -
                               leaving(i, k) * (piece.centre - corners_[j]) -
                               leaving(k, j) * (piece.centre - corners_[i]));
      const double half = piece.measure / best_[0].back().area / 2;
      for (const auto& [function, amperes] : flows[side]) {
        for (std::size_t axis = 0; axis < 2; ++axis) {
          piece.locals.push_back({function, axis, amperes * dot(mean, piece.axes[axis]),
                                  amperes * half, amperes * half});
        }
      }
    }
    pieces.push_back(std::move(piece));
    append(flows, i, k, pieces);
    append(flows, k, j, pieces);
  }

 private:
  /// For the part of the polygon from one corner to another.
  struct Choice {
    double shape = infinity;  // of its worst triangle
    double area = 0;
    std::size_t apex = 0;
  };

  void consider(std::size_t i, std::size_t k, std::size_t j) {
    const Vec3 a = corners_[k] - corners_[i], b = corners_[j] - corners_[k], c = a + b;
    const double area = dot(cross(a, b), normal_) / 2;
    const double shape = std::min(
        {area / (dot(a, a) + dot(b, b) + dot(c, c)), best_[i][k].shape, best_[k][j].shape});
    if (shape > best_[i][j].shape + 1e-9) {
      best_[i][j] = {shape, area + best_[i][k].area + best_[k][j].area, k};
    }
  }

  const Polygon& corners_;
  const Vec3 normal_;
  std::vector<std::vector<Choice>> best_;
};

/// Makes one patch of the pieces from `first` on.
void close_patch(Mesh& mesh, std::size_t first, bool metal) {
  Patch patch{{first, mesh.pieces.size() - first}, mesh.pieces[first].bounds, 0, metal};
  for (std::size_t i = first; i < mesh.pieces.size(); ++i) {
    patch.bounds.include(mesh.pieces[i].bounds);
    patch.measure += mesh.pieces[i].measure;
  }
  mesh.patches.push_back(patch);
}

void append_pieces(const Polygon& c, bool rectangle, const SideFlows& flows,
                   std::vector<Piece>& pieces) {
  if (!rectangle) return Triangulation(c).append(flows, 0, c.size() - 1, pieces);
  Piece& piece = pieces.emplace_back(Piece::rectangle(c[0], c[1], c[2], c[3]));
  for (std::size_t side = 0; side < flows.size(); ++side) {
    for (const auto& [function, amperes] : flows[side]) {
      piece.add_outflow(function, 1 - side % 2, side == 1 || side == 2, amperes);
    }
  }
}

/// ∫f·∇φ = ∮φ·f·n − ∫φ·∇·f, where φ rises from 0 at the strip's start to 1 at its end. A field
/// that is no gradient would drive a loop current along a slanted end.
Sparse strip_drive(const Mesh& mesh, const Cells& cells, const std::vector<SideFlows>& flows,
                   const Sheet& strip, Vec3 along) {
  const auto potential = [&](Vec3 point) {
    double apart[] = {infinity, infinity};
    strip.for_each_line([&](const Line& side) {
      const double inward = dot(cross(strip.plane.normal, unit(side.step())), along);
      if (std::abs(inward) < least_end_slant) return;
      apart[inward < 0] = std::min(apart[inward < 0], length(side.nearest(point) - point));
    });
    return apart[0] / (apart[0] + apart[1]);
  };
  Sparse drive;
  for (std::size_t i = 0; i < cells.metal.size(); ++i) {
    if (cells.metal[i].sheet != &strip) continue;
    const Polygon corners = cells.corners_of(cells.metal[i]);
    const double within = potential(mesh.centre_of(mesh.patches[i]));
    for (std::size_t side = 0; side < corners.size(); ++side) {
      const double rise =
          potential(0.5 * (corners[side] + corners[(side + 1) % corners.size()])) - within;
      for (const auto& [function, amperes] : flows[i][side])
        drive.push_back({function, 0, amperes * rise});
    }
  }
  return drive;
}

}  // namespace

void add_metal(Mesh& mesh, const Conductors& conductors, const MeshPlan& plan) {
  const auto& [cells, crossings] = plan;
  mesh.functions = crossings.size();
  std::vector<SideFlows> flows;
  for (const Cell& cell : cells.metal) flows.emplace_back(cell.corners.size());
  for (std::size_t function = 0; function < crossings.size(); ++function) {
    for (const Outflow& out : crossings[function]) {
      flows[out.cell][out.side].emplace_back(function, out.amperes);
    }
  }
  for (std::size_t i = 0; i < cells.metal.size(); ++i) {
    check_interrupt();
    const Polygon corners = cells.corners_of(cells.metal[i]);
    const Sheet& sheet = *cells.metal[i].sheet;
    const std::size_t first = mesh.pieces.size();
    append_pieces(corners, cells.metal[i].rectangle, flows[i], mesh.pieces);
    close_patch(mesh, first, true);
    Patch& patch = mesh.patches.back();
    patch.foil = {sheet.conductivity > 0 ? sheet.conductivity : conductors.conductivity,
                  sheet.thickness};
    patch.solid = sheet.solid;
    for (std::size_t side = 0; side < corners.size(); ++side) {
      if (!flows[i][side].empty()) continue;
      mesh.open_sides.push_back(
          {corners[side], corners[(side + 1) % corners.size()], mesh.patches.size() - 1});
    }
  }
  for (const auto& [sheet, gap] : conductors.ports) {
    conductors.sheets[sheet].for_each_line(
        [&](const Line& side) { mesh.port_rims.push_back(side); });
    mesh.ports.push_back(strip_drive(mesh, cells, flows, conductors.sheets[sheet], unit(gap)));
  }
}

void add_bare_faces(Mesh& mesh, const std::vector<BareCell>& cells) {
  for (const auto& [parts, rectangle] : cells) {
    const std::size_t first = mesh.pieces.size();
    for (const Polygon& part : parts) append_pieces(part, rectangle, {}, mesh.pieces);
    close_patch(mesh, first, false);
  }
}

}  // namespace pifa_fast::detail::fullwave
