#include "mesh/metal_planes.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr double least_parallel_cosine = 0.9;
// Aside over height. The triangles of a slightly bent facet see each other at a flatter angle.
constexpr double flattest_sight = 300;

/// Calls visit(distance along the line) if a side crosses it. A corner on the line counts as left.
template <class Visit>
void if_crossed(Vec2 from, Vec2 to, Vec2 direction, double rounding, Visit&& visit) {
  const double a = wedge(direction, from) + rounding, b = wedge(direction, to) + rounding;
  if ((a > 0) != (b > 0)) visit(inner(direction, from + a / (a - b) * (to - from)));
}

}  // namespace

MetalPlanes::MetalPlanes(const Mesh& mesh) : mesh_(mesh) {
  Box all = mesh.patches.empty() ? Box{} : mesh.patches[0].bounds;
  for (const Patch& patch : mesh.patches) all.include(patch.bounds);
  rounding_ = 1e-9 * all.diagonal();
  for (const Patch& patch : mesh.patches) {
    const Piece* first = &mesh.pieces[patch.pieces.begin];
    const auto is_smaller = [](const Piece& a, const Piece& b) { return a.measure < b.measure; };
    const std::size_t index =
        plane_for(*std::max_element(first, first + patch.pieces.size, is_smaller));
    Plane& plane = planes_[index];
    for (const Piece* piece = first; piece < first + patch.pieces.size; ++piece) {
      FlatPiece flat{{}, {infinity, infinity}, {-infinity, -infinity}, plane_of_.size()};
      for (std::size_t i = 0; i < 4; ++i) {
        const Vec2 corner = flat.corners[i] = plane.flat(piece->corners[i]);
        flat.low = {std::min(flat.low[0], corner[0]), std::min(flat.low[1], corner[1])};
        flat.high = {std::max(flat.high[0], corner[0]), std::max(flat.high[1], corner[1])};
      }
      plane.pieces.push_back(flat);
    }
    plane_of_.push_back(index);
  }
  for (const OpenSide& side : mesh.open_sides) {
    Plane& plane = planes_[plane_of_[side.patch]];
    plane.open_sides.push_back({plane.flat(side.from), plane.flat(side.to)});
  }
}

std::size_t MetalPlanes::plane_for(const Piece& piece) {
  Vec3 normal = unit(cross(piece.axes[0], piece.axes[1]));
  for (std::size_t i = planes_.size(); i-- > 0;) {
    if (std::abs(dot(normal, planes_[i].normal)) > 1 - 1e-9 &&
        std::abs(dot(piece.centre, planes_[i].normal) - planes_[i].level) < 100 * rounding_) {
      return i;
    }
  }
  if (normal[2] < 0) normal = -1 * normal;
  planes_.push_back(
      {normal, {piece.axes[0], cross(normal, piece.axes[0])}, dot(normal, piece.centre)});
  return planes_.size() - 1;
}

std::vector<MetalPlanes::Chord> MetalPlanes::chords(std::size_t patch, Vec3 origin,
                                                    Vec3 direction) const {
  const Plane& plane = planes_[plane_of_[patch]];
  const Vec2 start = plane.flat(origin), along = plane.flat(direction);
  std::vector<Chord> found;
  for (const FlatPiece& piece : plane.pieces) {
    const Vec2 size = piece.high - piece.low;
    if (std::abs(wedge(along, piece.low + piece.high - 2 * start)) >
        std::abs(along[0]) * size[1] + std::abs(along[1]) * size[0] + 4 * rounding_) {
      continue;
    }
    Chord chord{piece.patch, infinity, -infinity};
    if (!found.empty() && found.back().patch == piece.patch) {
      chord = found.back();
      found.pop_back();
    }
    for (std::size_t i = 0; i < 4; ++i) {
      if_crossed(piece.corners[i] - start, piece.corners[(i + 1) % 4] - start, along, rounding_,
                 [&](double at) {
                   chord.begin = std::min(chord.begin, at), chord.end = std::max(chord.end, at);
                 });
    }
    if (chord.end > chord.begin) found.push_back(chord);
  }
  std::sort(found.begin(), found.end(),
            [](const Chord& a, const Chord& b) { return a.begin < b.begin; });
  return found;
}

std::array<double, 2> MetalPlanes::reach(std::size_t patch, Vec3 origin, Vec3 direction) const {
  const Plane& plane = planes_[plane_of_[patch]];
  const Vec2 start = plane.flat(origin), along = plane.flat(direction);
  std::array<double, 2> nearest{infinity, infinity};
  for (const Segment& side : plane.open_sides) {
    if_crossed(side.from - start, side.to - start, along, rounding_,
               [&](double at) { nearest[at > 0] = std::min(nearest[at > 0], std::abs(at)); });
  }
  return nearest;
}

std::array<MetalPlanes::Facing, 2> MetalPlanes::facing(std::size_t patch, Vec3 point,
                                                       double slant) const {
  const Plane& own = planes_[plane_of_[patch]];
  std::array<Facing, 2> nearest;
  if (mesh_.on_infinite_ground && own.normal[2] > least_parallel_cosine && point[2] > 0) {
    nearest[0] = {point[2], {0, 0, -point[2]}};
  }
  for (const Plane& plane : planes_) {
    const double cosine = dot(plane.normal, own.normal);
    const double height = plane.level - dot(plane.normal, point);
    Facing& best = nearest[height * cosine > 0];
    if (&plane == &own || std::abs(cosine) < least_parallel_cosine ||
        std::abs(height) >= best.distance || std::abs(height) < 100 * rounding_) {
      continue;
    }
    // The next face of a curved wall is about parallel too, but lies beside this one.
    const double most =
        std::abs(height) * std::min(slant, std::abs(cosine) > 1 - 1e-6 ? flattest_sight : 1.0);
    double least =
        std::min(std::pow(best.distance, 2) - height * height, std::pow(most + rounding_, 2));
    const Vec2 foot = plane.flat(point);
    for (const FlatPiece& piece : plane.pieces) {
      const Vec2 aside = Vec2{std::min(std::max(foot[0], piece.low[0]), piece.high[0]),
                              std::min(std::max(foot[1], piece.low[1]), piece.high[1])} -
                         foot;
      if (inner(aside, aside) >= least) continue;
      least = inner(aside, aside);
      best = {std::sqrt(least + height * height),
              height * plane.normal + aside[0] * plane.axes[0] + aside[1] * plane.axes[1],
              &mesh_.patches[piece.patch]};
      if (least == 0) break;
    }
  }
  return nearest;
}

}  // namespace pifa_fast::detail::fullwave
