#include "mesh/sheet_faces.hpp"

#include <set>

#include "mesh/edge_runs.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// The metal round a patch, as the rectangle that reaches to the nearest open sides.
class Expanse {
 public:
  Expanse(const Mesh& mesh, const MetalPlanes& planes, std::size_t patch) {
    const Piece* first = &mesh.pieces[mesh.patches[patch].pieces.begin];
    const Vec3 centre = mesh.centre_of(mesh.patches[patch]);
    for (std::size_t a = 0; a < 2; ++a) {
      reach_[a] = planes.reach(patch, centre, axes_[a] = first->axes[a]);
      for (double& reach : reach_[a]) reach = std::min(reach, 1e6 * first->bounds.diagonal());
    }
  }

  /// Its solid angle over 2π, from this height over the patch.
  double share_from(double height) const {
    double angle = 0;
    for (const double a : reach_[0]) {
      for (const double b : reach_[1])
        angle += std::atan(a * b / (height * std::sqrt(a * a + b * b + height * height)));
    }
    return angle / (2 * pi);
  }

  double width() const {
    return std::min(reach_[0][0] + reach_[0][1], reach_[1][0] + reach_[1][1]);
  }

  /// How far a point lies outside it, seen along its normal.
  double beyond(Vec3 offset) const {
    double farthest = 0;
    for (std::size_t a = 0; a < 2; ++a) {
      const double along = dot(offset, axes_[a]);
      farthest = std::max(farthest, std::abs(along) - reach_[a][along > 0]);
    }
    return farthest;
  }

 private:
  Vec3 axes_[2];
  std::array<double, 2> reach_[2];
};

/// ∫J² over (∫J)²/depth in the first cell from a square corner of a plate that is `height` thick.
/// The plate's conformal map gives depth = (height/π)·(sinh v·cosh v − v), with J ∝ 1/sinh v.
double corner_crowding(double depth, double height) {
  const double target = pi * depth / height;
  double v = std::min(std::cbrt(1.5 * target), std::log(4 * target + 8) / 2);
  for (int step = 0; step < 5; ++step)
    v -= (std::sinh(2 * v) / 2 - v - target) / (2 * std::pow(std::sinh(v), 2));
  return target * v / (2 * std::pow(std::cosh(v) - 1, 2));
}

class SheetFaces {
 public:
  SheetFaces(Mesh& mesh, const MetalPlanes& planes, Crowding& crowding)
      : mesh_(mesh), planes_(planes), crowding_(crowding), sights_(mesh.patches.size()) {
    for (std::size_t p = 0; p < sights_.size(); ++p) {
      check_interrupt();
      expanses_.emplace_back(mesh, planes, p);
    }
    parallel_ranges(sights_.size(), 32, 3 * static_cast<double>(mesh.pieces.size()),
                    [&](Range part) {
                      for (std::size_t p = part.begin; p < part.end(); ++p)
                        sights_[p] = sight_from(p);
                    });
  }

  void add() {
    for (const auto& [patch, other] : bends()) add_bend(patch, other);
    for (std::size_t p = 0; p < sights_.size(); ++p) add_face(p);
  }

 private:
  struct Sight {
    std::array<double, 2> shares{}, distances{infinity, infinity};
    double one_sided = 0;
    bool sees_ground = false;
  };

  // The other metal has the opposite current. If it is wide, that is the sheet's image, at twice
  // its distance. The field there is what sets the two faces' currents apart.
  Sight sight_from(std::size_t p) const {
    Sight sight;
    const auto facing = planes_.facing(p, mesh_.centre_of(mesh_.patches[p]), infinity);
    for (std::size_t s = 0; s < 2; ++s) {
      const auto& [distance, offset, patch] = facing[s];
      if (distance == infinity) continue;
      const Expanse& own = expanses_[p];
      const double narrowness =
          patch ? own.width() /
                      expanses_[static_cast<std::size_t>(patch - mesh_.patches.data())].width()
                : 0;
      const double height = std::abs(dot(offset, planes_.normal_of(p)));
      sight.shares[s] = own.share_from(distance * (2 - std::min(narrowness * narrowness, 1.0))) *
                        height / std::hypot(height, own.beyond(offset));
      sight.distances[s] = distance;
      sight.sees_ground |= !patch;
    }
    sight.one_sided = mesh_.patches[p].solid ? 1 : one_sidedness(sight.shares, sight.distances);
    return sight;
  }

  void add_face(std::size_t p) {
    const Patch& patch = mesh_.patches[p];
    const Sight& sight = sights_[p];
    const Foil half{patch.foil.conductivity, patch.foil.thickness / 2};
    for (std::size_t i = patch.pieces.begin; i < patch.pieces.end(); ++i) {
      mesh_.add_loss(mesh_.pieces[i], patch.foil, sight.one_sided);
      mesh_.add_loss(mesh_.pieces[i], half, (1 - sight.one_sided) / 2);
      if (sight.sees_ground) mesh_.add_loss(mesh_.pieces[i], {mesh_.conductivity}, sight.shares[0]);
    }
    // The edges' sections hold the rest of a coat's effect.
    const std::size_t s = sight.shares[1] > sight.shares[0];
    if (patch.bounds.extent(2) > 0 || sight.one_sided == 0) return;
    const Layer coat = coat_at(mesh_, mesh_.centre_of(patch), s == 1);
    const double narrowest = patch.measure / patch.bounds.diagonal();
    const double thickness = std::min({coat.end, narrowest / 40, sight.distances[s] / 4});
    if (thickness == 0) return;
    mesh_.reliefs.push_back(
        {p, p,
         4 * pi * thickness * sight.one_sided / patch.measure * (1.0 - 1.0 / coat.permittivity)});
  }

  /// Patches in different planes that a function joins, in both orders.
  std::set<std::pair<std::size_t, std::size_t>> bends() const {
    std::vector<std::vector<std::size_t>> patches_of(mesh_.functions);
    std::set<std::pair<std::size_t, std::size_t>> found;
    for (std::size_t p = 0; p < sights_.size(); ++p) {
      for (std::size_t i = mesh_.patches[p].pieces.begin; i < mesh_.patches[p].pieces.end(); ++i) {
        for (const LocalFunction& local : mesh_.pieces[i].locals) {
          for (const std::size_t other : patches_of[local.function]) {
            if (!planes_.are_coplanar(p, other)) found.insert({{p, other}, {other, p}});
          }
          patches_of[local.function].push_back(p);
        }
      }
    }
    return found;
  }

  /// One of the two sheets that meet at a bend.
  struct Flank {
    Vec3 inward;
    Between span;  // of the patch's side on the bend
    double depth, width = 0;
    bool goes_on = false;  // past the bend, which then is a branch
  };

  Flank flank_of(std::size_t p, Vec3 origin, Vec3 along) const {
    const Patch& patch = mesh_.patches[p];
    const Vec3 centre = mesh_.centre_of(patch) - origin;
    Flank flank{unit(centre - dot(centre, along) * along), {infinity, -infinity}, 0};
    const double rounding = 1e-4 * dot(centre, flank.inward);
    for (std::size_t i = patch.pieces.begin; i < patch.pieces.end(); ++i) {
      for (const Vec3& corner : mesh_.pieces[i].corners) {
        if (dot(corner - origin, flank.inward) > rounding) continue;
        const double at = dot(corner - origin, along);
        flank.span = {std::min(flank.span.low, at), std::max(flank.span.high, at)};
      }
    }
    flank.depth = patch.measure / (flank.span.high - flank.span.low);
    for (const auto& chord : planes_.chords(p, origin + dot(centre, along) * along, flank.inward)) {
      flank.goes_on |= chord.begin < -rounding && chord.end > -rounding;
      if (chord.begin < flank.width + rounding) flank.width = std::max(flank.width, chord.end);
    }
    flank.width = std::max(flank.width, flank.depth);
    return flank;
  }

  // Outside a bend through the angle θ, the current along it goes as r^−ν, with ν = θ/(π + θ).
  void add_bend(std::size_t p, std::size_t q) {
    const Patch& patch = mesh_.patches[p];
    if (patch.foil.conductivity == infinity) return;
    const Vec3 normal = planes_.normal_of(q), centre = mesh_.centre_of(patch);
    const Vec3 crossed = cross(planes_.normal_of(p), normal);
    if (length(crossed) < 0.3) return;
    const Vec3 along = unit(crossed), across = cross(along, planes_.normal_of(p));
    const Vec3 origin = centre + dot(mesh_.centre_of(mesh_.patches[q]) - centre, normal) /
                                     dot(across, normal) * across;
    const Flank own = flank_of(p, origin, along), other = flank_of(q, origin, along);
    const Between span{std::max(own.span.low, other.span.low),
                       std::min(own.span.high, other.span.high)};
    if (own.goes_on || other.goes_on || !(span.high > span.low)) return;

    const double turn = std::acos(-dot(own.inward, other.inward)), order = turn / (pi + turn);
    const double sharpness = std::min(3 * order * order / (1 - 2 * order), 4.0);  // 1 if square
    // A cell that spans its face has the singularities of both corners, which flatten each other.
    const double excess = sharpness * (corner_crowding(own.depth, other.width) - 1) *
                          (1 - 0.6 * std::pow(own.depth / own.width, 1.5));
    // A solid or a can has all its current outside, and a sheet in the open has half.
    const Sight& sight = sights_[p];
    const std::size_t inner = dot(other.inward, planes_.normal_of(p)) > 0;
    const bool is_closed = patch.solid || sight.shares[inner] > 0.999;
    const double outside =
        is_closed ? 1 : std::pow(1 - sight.shares[inner] + sight.shares[1 - inner], 2) / 4;
    LineCurrent current;
    current.add(mesh_, p, own.depth, origin, along);
    current.add_products(current, span, outside * excess / own.depth,
                         crowding_.entries(patch.foil, own.depth));
  }

  Mesh& mesh_;
  const MetalPlanes& planes_;
  Crowding& crowding_;
  std::vector<Expanse> expanses_;
  std::vector<Sight> sights_;
};

}  // namespace

void add_sheet_faces(Mesh& mesh, const MetalPlanes& planes, Crowding& crowding) {
  const auto is_lossy = [](const Patch& patch) { return patch.foil.conductivity < infinity; };
  if (mesh.conductivity < infinity || !mesh.coats.empty() ||
      std::any_of(mesh.patches.begin(), mesh.patches.end(), is_lossy)) {
    SheetFaces(mesh, planes, crowding).add();
  }
}

}  // namespace pifa_fast::detail::fullwave
