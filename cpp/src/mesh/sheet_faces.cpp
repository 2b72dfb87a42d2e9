#include "mesh/sheet_faces.hpp"

#include "mesh/bends.hpp"
#include "mesh/edge_runs.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// The solid angle over 2π of a rectangle a × b, from this height over one of its corners.
double corner_share(double a, double b, double height) {
  return std::atan(a * b / (height * std::sqrt(a * a + b * b + height * height))) / (2 * pi);
}

/// The metal round a patch, as the rectangle that reaches to the nearest open sides.
class Expanse {
 public:
  static constexpr double endless = 1e9;

  Expanse(const Mesh& mesh, const MetalPlanes& planes, std::size_t patch) {
    const Piece* first = &mesh.pieces[mesh.patches[patch].pieces.begin];
    const Vec3 centre = mesh.centre_of(mesh.patches[patch]);
    for (std::size_t a = 0; a < 2; ++a) {
      reach_[a] = planes.reach(patch, centre, axes_[a] = first->axes[a]);
      for (double& reach : reach_[a]) reach = std::min(reach, endless);
    }
  }

  /// As on a solid or a can.
  bool is_closed() const { return width() == 2 * endless; }

  /// The same up to its bends.
  Expanse flat_part(const Mesh& mesh, const MetalPlanes& planes, std::size_t patch) const {
    Expanse part = *this;
    for (std::size_t a = 0; a < 2; ++a) {
      Between span{-infinity, -infinity};
      for (const auto& chord :
           planes.chords(patch, mesh.centre_of(mesh.patches[patch]), axes_[a])) {
        const bool is_apart = chord.begin - span.high > 1e-4 * (chord.end - chord.begin);
        if (is_apart && span.high > 0) break;
        span = {is_apart ? chord.begin : span.low, chord.end};
      }
      part.reach_[a] = {-span.low, span.high};
    }
    return part;
  }

  /// Its solid angle over 2π, from this height over the patch.
  double share_from(double height) const {
    double share = 0;
    for (const double a : reach_[0]) {
      for (const double b : reach_[1]) share += corner_share(a, b, height);
    }
    return share;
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

/// The foils and the coat between a patch and the metal that it faces. Of two sheets, the narrower
/// answers for the thickness of both.
void narrow_gap(const Mesh& mesh, std::size_t p, Vec3 normal, std::size_t s,
                const MetalPlanes::Facing& facing, double width_ratio, double share,
                Narrowing& narrowing) {
  const Patch& patch = mesh.patches[p];
  const Vec3 centre = mesh.centre_of(patch);
  double foils = width_ratio < 1.5 ? growth_of(mesh, patch, centre, normal)[s] : 0;
  if (facing.patch && 1.5 * width_ratio <= 1)
    foils += growth_of(mesh, *facing.patch, centre + facing.offset, normal)[1 - s];
  const Stratum coat = patch.bounds.extent(2) == 0 ? coat_at(mesh, centre, s == 1) : Stratum{0, 1};
  if (foils + coat.end == 0) return;
  // Charge that alternates from cell to cell must keep most of its energy.
  const double most = patch.measure / patch.bounds.diagonal() / 30;
  const double factor =
      std::min({share, most / (foils + coat.end), 0.35 * facing.distance / (foils + coat.end)});
  narrowing.inductive += factor * foils;
  narrowing.capacitive += factor * (foils / permittivity_near(mesh, centre + 1e-3 * facing.offset) +
                                    coat.end * (1.0 - 1.0 / coat.permittivity));
}

/// The metal that a patch faces on one side. It has the opposite current. If it is wide, that is
/// the sheet's image, at twice its distance.
struct Opposite {
  double distance = infinity, height = infinity;
  double width_ratio = 0;  // the patch's own sheet over that one

  double stretch() const { return 2 - std::min(width_ratio * width_ratio, 1.0); }
  bool is_reached_by(double depth) const { return depth > 0.999 * height; }
};
using Opposites = std::array<Opposite, 2>;

// The opposite current's field is what sets the two faces' currents apart.
Exposure face_of(const Mesh& mesh, const MetalPlanes& planes, const std::vector<Expanse>& expanses,
                 std::size_t p, Opposites& opposites) {
  Exposure face;
  const Expanse& own = expanses[p];
  face.sheet_width = own.width();
  const Vec3 normal = planes.normal_of(p);
  const auto facing = planes.facing(p, mesh.centre_of(mesh.patches[p]), infinity);
  const std::array distances{facing[0].distance, facing[1].distance};
  for (std::size_t s = 0; s < 2; ++s) {
    const auto& [distance, offset, patch] = facing[s];
    if (distance == infinity) continue;
    const double ratio =
        patch
            ? own.width() / expanses[static_cast<std::size_t>(patch - mesh.patches.data())].width()
            : 0;
    const double height = std::abs(dot(offset, normal));
    opposites[s] = {distance, height, ratio};
    face.shares[s] = own.share_from(distance * opposites[s].stretch()) * height /
                     std::hypot(height, own.beyond(offset));
    if (!patch) face.ground_share = face.shares[s];
    if (!patch && own.is_closed()) {
      // The ground returns the current of all the solid's faces, of which this one has a part.
      const Expanse flat = own.flat_part(mesh, planes, p);
      const double share = flat.share_from(2 * distance);
      face.ground_share = std::min(
          4 * share / std::pow(1 + share, 2) * (1 + std::min(distances[1] / flat.width(), 3.0)),
          1.0);
    }
    const double pull = 1 / (1 + distance / distances[1 - s]);
    const double on_face = pull * height / distance * (1 + face.shares[s]) / 2;  // of its charge
    narrow_gap(mesh, p, normal, s, facing[s], ratio, on_face * on_face, face.narrowing);
  }
  face.one_sided = mesh.patches[p].solid ? 1 : one_sidedness(face.shares, distances);
  return face;
}

/// What the sheet beyond a fold adds to a patch's share of the sky on each side. The current that
/// crosses the fold goes on in it, and a sheet's field is its current times its solid angle.
std::array<double, 2> shares_past(const Fold& fold, Vec3 offset, const Opposites& own,
                                  const Opposite& across) {
  const double apart = dot(offset, fold.inward), at = dot(offset, fold.along);
  const auto share = [&](double depth, double height) {
    return corner_share(fold.span.high - at, depth, height) -
           corner_share(fold.span.low - at, depth, height);
  };
  // Of two sheets that a wall joins, the narrower answers for both.
  const bool joins = across.is_reached_by(fold.length);
  if (joins && across.width_ratio > 1.001) return {};
  const double image = across.height * across.stretch() - apart;
  std::array<double, 2> shares{};
  for (std::size_t s = 0; s < 2; ++s) {
    if (fold.depths[s] == 0) continue;
    const double height = own[s].height * own[s].stretch();
    shares[s] = share(own[s].is_reached_by(fold.depths[s]) ? height : fold.depths[s], apart);
    if (joins && across.width_ratio < 0.999 && image > 0) shares[s] += share(fold.depths[s], image);
    // The opposite current ends at the fold too, though `Expanse` runs on.
    if (height < infinity) shares[s] -= share(Expanse::endless, height) - share(apart, height);
    shares[s] = std::max(shares[s], 0.0);
  }
  return shares;
}

void add_folds(const Mesh& mesh, const MetalPlanes& planes, const std::vector<Fold>& folds,
               const Expanse& own, const std::vector<Opposites>& opposites, std::size_t p,
               Exposure& face) {
  if (face.one_sided > 0.999) return;
  const Vec3 centre = mesh.centre_of(mesh.patches[p]);
  double below = 0;  // less above
  for (const Fold& fold : folds) {
    if (!planes.are_coplanar(p, fold.patch)) continue;
    const Vec3 offset = centre - fold.origin;
    const Vec3 to_fold =
        std::clamp(dot(offset, fold.along), fold.span.low, fold.span.high) * fold.along - offset;
    if (dot(offset, fold.inward) <= 0 || own.beyond(to_fold) > 1e-3 * length(to_fold)) continue;
    const auto shares =
        shares_past(fold, offset, opposites[p],
                    opposites[fold.other][dot(fold.inward, planes.normal_of(fold.other)) > 0]);
    below += shares[0] - shares[1];
  }
  if (below == 0) return;
  const bool is_under =
      face.shares[0] / opposites[p][0].distance >= face.shares[1] / opposites[p][1].distance;
  const double difference = (is_under ? 1 : -1) * std::sqrt(face.one_sided) + below;
  face.one_sided = std::min(difference * difference, 1.0);
  if (face.ground_share > 0) face.ground_share = std::clamp(face.ground_share + below, 0.0, 1.0);
}

}  // namespace

std::vector<Exposure> sheet_faces(const Mesh& mesh, const MetalPlanes& planes) {
  std::vector<Exposure> faces(mesh.patches.size());
  const auto is_real = [](const Patch& patch) {
    return patch.foil.conductivity < infinity || patch.foil.thickness > 0;
  };
  if (mesh.conductivity == infinity && mesh.coats.empty() &&
      std::none_of(mesh.patches.begin(), mesh.patches.end(), is_real))
    return faces;
  std::vector<Expanse> expanses;
  for (std::size_t p = 0; p < faces.size(); ++p) {
    check_interrupt();
    expanses.emplace_back(mesh, planes, p);
  }
  std::vector<Opposites> opposites(faces.size());
  parallel_ranges(faces.size(), 32, 3 * static_cast<double>(mesh.pieces.size()), [&](Range part) {
    for (std::size_t p = part.begin; p < part.end(); ++p)
      faces[p] = face_of(mesh, planes, expanses, p, opposites[p]);
  });
  if (mesh.conductivity == infinity &&
      std::none_of(mesh.patches.begin(), mesh.patches.end(),
                   [](const Patch& patch) { return patch.foil.conductivity < infinity; }))
    return faces;
  const std::vector<Fold> folds = folds_of(mesh, planes);
  parallel_ranges(faces.size(), 32, 20 * static_cast<double>(folds.size()), [&](Range part) {
    for (std::size_t p = part.begin; p < part.end(); ++p)
      add_folds(mesh, planes, folds, expanses[p], opposites, p, faces[p]);
  });
  return faces;
}

void add_faces(Mesh& mesh, const std::vector<Exposure>& faces) {
  for (std::size_t p = 0; p < faces.size(); ++p) {
    Patch& patch = mesh.patches[p];
    const auto& [shares, one_sided, ground_share, narrowing, sheet_width] = faces[p];
    patch.one_sided = one_sided, patch.ground_share = ground_share, patch.sheet_width = sheet_width;
    for (std::size_t i = patch.pieces.begin; i < patch.pieces.end(); ++i) {
      const Piece& piece = mesh.pieces[i];
      mesh.add_loss(piece, patch.foil, one_sided);
      mesh.add_loss(piece, {patch.foil.conductivity, patch.foil.thickness / 2},
                    (1 - one_sided) / 2);
      mesh.add_loss(piece, {mesh.conductivity}, ground_share);
      if (narrowing.inductive > 0)
        add_overlaps(piece, -4 * pi * narrowing.inductive, mesh.inductance);
    }
    if (narrowing.capacitive != 0.0)
      mesh.reliefs.push_back({p, p, 4 * pi / patch.measure * narrowing.capacitive});
  }
}

}  // namespace pifa_fast::detail::fullwave
