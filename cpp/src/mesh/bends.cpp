#include "mesh/bends.hpp"

#include <optional>
#include <set>

#include "section/bar_section.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t most_flank_cells = 4;  // those beyond hardly change the corner's

/// Patches in different planes that a function joins, in both orders.
std::set<std::pair<std::size_t, std::size_t>> bent_pairs(const Mesh& mesh,
                                                         const MetalPlanes& planes) {
  std::vector<std::vector<std::size_t>> patches_of(mesh.functions);
  std::set<std::pair<std::size_t, std::size_t>> found;
  for (std::size_t p = 0; p < mesh.patches.size(); ++p) {
    for (std::size_t i = mesh.patches[p].pieces.begin; i < mesh.patches[p].pieces.end(); ++i) {
      for (const LocalFunction& local : mesh.pieces[i].locals) {
        for (const std::size_t other : patches_of[local.function]) {
          if (!planes.are_coplanar(p, other)) found.insert({{p, other}, {other, p}});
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
  Between span;                  // of the patch's side on the bend
  Vector cells = {};             // their depths, up to the middle of the sheet. None at a branch
  double ahead = 0, behind = 0;  // how far the sheet runs inward, and the other way
};

Flank flank_of(const Mesh& mesh, const MetalPlanes& planes, std::size_t p, Vec3 origin,
               Vec3 along) {
  const Patch& patch = mesh.patches[p];
  const Vec3 centre = mesh.centre_of(patch) - origin;
  Flank flank{unit(centre - dot(centre, along) * along), {infinity, -infinity}};
  const double rounding = 1e-4 * dot(centre, flank.inward);
  for (std::size_t i = patch.pieces.begin; i < patch.pieces.end(); ++i) {
    for (const Vec3& corner : mesh.pieces[i].corners) {
      if (dot(corner - origin, flank.inward) > rounding) continue;
      const double at = dot(corner - origin, along);
      flank.span = {std::min(flank.span.low, at), std::max(flank.span.high, at)};
    }
  }
  const auto chords = planes.chords(p, origin + dot(centre, along) * along, flank.inward);
  for (const auto& chord : chords) {
    if (chord.begin < flank.ahead + rounding && chord.end > flank.ahead + rounding) {
      flank.cells.push_back(chord.end - flank.ahead);
      flank.ahead = chord.end;
    }
  }
  for (auto chord = chords.rbegin(); chord != chords.rend(); ++chord) {
    if (-chord->end < flank.behind + rounding && -chord->begin > flank.behind + rounding)
      flank.behind = -chord->begin;
  }
  if (flank.behind > 0) flank.cells.clear();
  if (flank.cells.empty()) return flank;
  cut_cells(flank.cells, flank.ahead / 2);
  flank.cells.resize(std::min(flank.cells.size(), most_flank_cells));
  return flank;
}

struct Bend {
  Vec3 origin, along;
  Flank own, other;
  Between span;
};

/// None, if the sine of its angle is under the least, or the patch's own sheet runs on.
std::optional<Bend> bend_between(const Mesh& mesh, const MetalPlanes& planes, std::size_t p,
                                 std::size_t q, double least_sine) {
  check_interrupt();
  const Vec3 normal = planes.normal_of(q), centre = mesh.centre_of(mesh.patches[p]);
  const Vec3 crossed = cross(planes.normal_of(p), normal);
  if (length(crossed) < least_sine) return {};
  const Vec3 along = unit(crossed), across = cross(along, planes.normal_of(p));
  const Vec3 origin =
      centre + dot(mesh.centre_of(mesh.patches[q]) - centre, normal) / dot(across, normal) * across;
  const Flank own = flank_of(mesh, planes, p, origin, along);
  if (own.cells.empty()) return {};
  const Flank other = flank_of(mesh, planes, q, origin, along);
  const Between span{std::max(own.span.low, other.span.low),
                     std::min(own.span.high, other.span.high)};
  if (!(span.high > span.low)) return {};
  return Bend{origin, along, own, other, span};
}

}  // namespace

std::vector<Fold> folds_of(const Mesh& mesh, const MetalPlanes& planes) {
  std::vector<Fold> folds;
  for (const auto& [p, q] : bent_pairs(mesh, planes)) {
    const auto bend = bend_between(mesh, planes, p, q, 0.7);
    if (!bend) continue;
    const auto& [origin, along, own, other, span] = *bend;
    const bool is_above = dot(other.inward, planes.normal_of(p)) > 0;
    // A branch is met from both its arms, and the longer one stands for it.
    if (other.behind > (is_above ? 1.001 : 0.999) * other.ahead) continue;
    Fold fold{p, q, origin, along, own.inward, span, own.ahead, {other.ahead, other.behind}};
    if (is_above) std::swap(fold.depths[0], fold.depths[1]);
    folds.push_back(fold);
  }
  return folds;
}

// Outside a bend through the angle θ, the current along it goes as r^−ν, with ν = θ/(π + θ). That
// adds ν²/(1 − 2ν) to the first cell's loss, which scales what a square corner's section gives.
void add_bends(const Mesh& mesh, const MetalPlanes& planes, const std::vector<Exposure>& faces,
               Crowding& crowding) {
  const auto is_lossy = [](const Patch& patch) { return patch.foil.conductivity < infinity; };
  if (std::none_of(mesh.patches.begin(), mesh.patches.end(), is_lossy)) return;
  std::map<std::vector<long>, double> known;
  for (const auto& [p, q] : bent_pairs(mesh, planes)) {
    const Patch& patch = mesh.patches[p];
    if (!is_lossy(patch)) continue;
    const auto bend = bend_between(mesh, planes, p, q, 0.3);
    if (!bend || bend->other.cells.empty()) continue;
    const auto& [origin, along, own, other, span] = *bend;

    const auto [first, second] = std::minmax(own.cells, other.cells);
    std::vector<long> key{static_cast<long>(first.size())};
    for (const Vector* cells : {&first, &second}) {
      for (const double depth : *cells) key.push_back(likeness_of(depth));
    }
    const auto [found, is_new] = known.try_emplace(key);
    if (is_new) found->second = corner_crowding(first, second);
    const double turn = std::acos(-dot(own.inward, other.inward)), order = turn / (pi + turn);
    const double excess =
        std::max(std::min(3 * order * order / (1 - 2 * order), 4.0) * found->second, -0.45);

    // A solid or a can has all its current outside, and a sheet in the open has half.
    const auto& shares = faces[p].shares;
    const std::size_t inner = dot(other.inward, planes.normal_of(p)) > 0;
    const bool is_closed = patch.solid || shares[inner] > 0.999;
    const double outside = is_closed ? 1 : (1 - shares[inner] + shares[1 - inner]) / 2;
    const double depth = std::min(own.cells[0], patch.measure / (own.span.high - own.span.low));
    LineCurrent current;
    current.add(mesh, p, depth, origin, along);
    current.add_products(current, span, outside * outside * excess / depth,
                         crowding.entries(patch.foil, depth));
  }
}

}  // namespace pifa_fast::detail::fullwave
