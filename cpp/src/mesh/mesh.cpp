#include "mesh/mesh.hpp"

#include "mesh/copper.hpp"
#include "mesh/crossings.hpp"
#include "mesh/plan.hpp"
#include "mesh/volume_basis.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// For each side of a cell, the functions that leave through it.
using SideFlows = std::vector<std::vector<std::pair<std::size_t, double>>>;

/// Splits a polygon into its best-shaped triangles. Current crosses them so that its charge is
/// even.
class Triangulation {
 public:
  explicit Triangulation(const Polygon& corners)
      : corners_(corners), best_(corners.size(), std::vector<Choice>(corners.size())) {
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
    const double area = length(cross(a, b)) / 2;
    const double shape = std::min(
        {area / (dot(a, a) + dot(b, b) + dot(c, c)), best_[i][k].shape, best_[k][j].shape});
    if (shape > best_[i][j].shape + 1e-9) {
      best_[i][j] = {shape, area + best_[i][k].area + best_[k][j].area, k};
    }
  }

  const Polygon& corners_;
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

void add_patch(Mesh& mesh, const Cell& cell, const SideFlows& flows) {
  const Polygon& c = cell.corners;
  const std::size_t first = mesh.pieces.size();
  if (cell.rectangle) {
    Piece& piece = mesh.pieces.emplace_back(Piece::rectangle(c[0], c[1], c[2], c[3]));
    for (std::size_t side = 0; side < 4; ++side) {
      for (const auto& [function, amperes] : flows[side]) {
        piece.add_outflow(function, 1 - side % 2, side == 1 || side == 2, amperes);
      }
    }
  } else {
    Triangulation(c).append(flows, 0, c.size() - 1, mesh.pieces);
  }
  close_patch(mesh, first, true);
}

Sparse strip_port(const Mesh& mesh, const StripPort& port) {
  Sparse drive;
  for (const Piece& piece : mesh.pieces) {
    if (!holds(port.box, piece.centre)) continue;
    for (const LocalFunction& local : piece.locals) {
      const double moment = local.mean * piece.axes[local.axis][port.axis];
      drive.push_back({local.function, 0, moment / port.box.extent(port.axis)});
    }
  }
  return drive;
}

void add_metal(Mesh& mesh, const Conductors& conductors, std::vector<Cell>& cells) {
  const std::vector<Crossing> crossings =
      find_crossings(cells, conductors.on_infinite_ground, conductors.rounding());
  mesh.functions = crossings.size();

  std::vector<SideFlows> flows;
  for (const Cell& cell : cells) flows.emplace_back(cell.corners.size());
  for (std::size_t function = 0; function < crossings.size(); ++function) {
    for (const Outflow& out : crossings[function]) {
      flows[out.cell][out.side].emplace_back(function, out.amperes);
    }
  }
  for (std::size_t i = 0; i < cells.size(); ++i) {
    check_interrupt();
    const Polygon& corners = cells[i].corners;
    const Sheet& sheet = *cells[i].sheet;
    add_patch(mesh, cells[i], flows[i]);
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
}

void add_bare_faces(Mesh& mesh, const std::vector<BareCell>& cells) {
  for (const auto& [parts, rectangle] : cells) {
    const std::size_t first = mesh.pieces.size();
    for (const Polygon& c : parts) {
      if (rectangle) mesh.pieces.push_back(Piece::rectangle(c[0], c[1], c[2], c[3]));
      for (std::size_t i = 2; i < c.size() && !rectangle; ++i) {
        if (area_of({c[0], c[i - 1], c[i]}) < 1e-6 * area_of(c)) continue;
        mesh.pieces.push_back(Piece::triangle(c[0], c[i - 1], c[i]));
      }
    }
    close_patch(mesh, first, false);
  }
}

}  // namespace

double Mesh::smallest_patch() const {
  double smallest = infinity;
  for (const Patch& patch : patches) {
    if (patch.metal) smallest = std::min(smallest, patch.bounds.diagonal());
  }
  return smallest;
}

Vec3 Mesh::centre_of(const Patch& patch) const {
  Vec3 sum{};
  for (std::size_t i = patch.pieces.begin; i < patch.pieces.end(); ++i) {
    sum = sum + pieces[i].measure / patch.measure * pieces[i].centre;
  }
  return sum;
}

std::vector<const Sparse*> Mesh::sparse_terms() const {
  std::vector<const Sparse*> terms;
  for (const auto& loss : losses) terms.push_back(&loss.second);
  for (const Sparse& term : charge_terms) terms.push_back(&term);
  return terms;
}

void Mesh::add_loss(const Piece& piece, Foil foil, double factor) {
  if (foil.conductivity == infinity || factor == 0) return;
  const double area = piece.measure * (piece.is_wire() ? 2 * pi * piece.radius : 1);
  const double spreads[] = {piece.spread(piece.axes[0], piece.axes[0]),
                            piece.spread(piece.axes[1], piece.axes[1])};
  for (const LocalFunction& a : piece.locals) {
    for (const LocalFunction& b : piece.locals) {
      if (a.axis != b.axis) continue;
      const double product = a.mean * b.mean + a.slope * b.slope * spreads[a.axis];
      losses[foil].push_back({a.function, b.function, factor * product / area});
    }
  }
}

Mesh make_mesh(const Conductors& given, Fineness fineness) {
  const Conductors conductors = with_port_sheets(given);
  auto plan = plan_mesh(conductors, fineness, most_unknowns);
  const std::vector<Dielectric> blocks = placed_blocks(conductors);
  // Wires and eddies have no limit in the plan. The cost may be off by a few, so the mesh itself
  // decides a close case.
  if (!plan || (blocks.size() + conductors.wires.size() > 0 &&
                cost_of(conductors, *plan, fineness).unknowns > 1.02 * most_unknowns)) {
    throw MeshTooLarge{};
  }
  Mesh mesh{conductors.on_infinite_ground, conductors.conductivity, fineness};
  for (const Dielectric& block : blocks) mesh.regions.push_back({block});
  mesh.coats = conductors.coats;
  add_metal(mesh, conductors, plan->metal);
  add_copper(mesh);
  for (const StripPort& port : conductors.ports) mesh.ports.push_back(strip_port(mesh, port));
  add_wires(mesh, conductors.wires);
  add_charge_terms(mesh, 0);
  add_bare_faces(mesh, plan->bare);
  add_volume_basis(mesh);
  if (mesh.functions > most_unknowns) throw MeshTooLarge{};
  return mesh;
}

void add_probe(Mesh& mesh, const Wire& probe) {
  const std::size_t first_patch = mesh.patches.size(), first_function = mesh.functions;
  add_wires(mesh, {probe});
  add_charge_terms(mesh, first_function);
  extend_volume_basis(mesh, first_patch);
}

}  // namespace pifa_fast::detail::fullwave
