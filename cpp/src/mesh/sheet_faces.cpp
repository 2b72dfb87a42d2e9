#include "mesh/sheet_faces.hpp"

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
      for (double& reach : reach_[a]) reach = std::min(reach, endless_);
    }
  }

  /// As on a solid or a can.
  bool is_closed() const { return width() == 2 * endless_; }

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
  static constexpr double endless_ = 1e9;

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

// The other metal has the opposite current. If it is wide, that is the sheet's image, at twice its
// distance. The field there is what sets the two faces' currents apart.
Exposure face_of(const Mesh& mesh, const MetalPlanes& planes, const std::vector<Expanse>& expanses,
                 std::size_t p) {
  Exposure face;
  const Expanse& own = expanses[p];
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
    face.shares[s] = own.share_from(distance * (2 - std::min(ratio * ratio, 1.0))) * height /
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
  parallel_ranges(faces.size(), 32, 3 * static_cast<double>(mesh.pieces.size()), [&](Range part) {
    for (std::size_t p = part.begin; p < part.end(); ++p)
      faces[p] = face_of(mesh, planes, expanses, p);
  });
  return faces;
}

void add_faces(Mesh& mesh, const std::vector<Exposure>& faces) {
  for (std::size_t p = 0; p < faces.size(); ++p) {
    const Patch& patch = mesh.patches[p];
    const auto& [shares, one_sided, ground_share, narrowing] = faces[p];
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
