#include "mesh/spreading.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

Vec3 flattened(Vec3 point) { return {point[0], point[1], 0}; }

/// K(ρ) − K(0).
double spreading(double rho_squared, double z) {
  const double r = std::sqrt(rho_squared + z * z);
  return z == 0 ? r : r - z - z * std::log((r + z) / (2 * z));
}

/// ∫(K − K(0))·ρ dρ/ρ², from 0 to ρ.
double spreading_within(double rho_squared, double z) {
  const double r = std::sqrt(rho_squared + z * z);
  if (z == 0) return r / 3;
  return ((r * r + r * z + z * z) / 3 + z * (r - z) / 4) / (r + z) -
         z / 2 * (1 + std::log((r + z) / (2 * z)));
}

/// The mean of f(ρ²) along a side, cut where it comes nearest to the point.
template <class Function>
double mean_along(const std::array<Vec3, 2>& side, Vec3 point, Function&& f) {
  const Vec3 step = side[1] - side[0], start = side[0] - point;
  const double nearest = std::clamp(-dot(start, step) / dot(step, step), 0.0, 1.0);
  double sum = 0;
  for (const double span : {-nearest, 1 - nearest}) {
    if (span == 0) continue;
    for (const Node& node : unit_rule(4)) {
      const Vec3 offset = start + (nearest + span * node.x * node.x) * step;
      sum += 2 * node.x * node.weight * std::abs(span) * f(dot(offset, offset));
    }
  }
  return sum;
}

}  // namespace

Shadow::Shadow(const Piece& wire) : radius_(wire.radius), centre_(flattened(wire.centre)) {
  for (const Vec3& offset : ring_points(radius_, 8)) points_.push_back(centre_ + offset);
  weights_.assign(points_.size(), 1 / static_cast<double>(points_.size()));
}

Shadow::Shadow(const Mesh& mesh, const Patch& patch) {
  const Piece& first = mesh.pieces[patch.pieces.begin];
  if (first.is_wire()) {
    *this = Shadow(first);
    return;
  }
  size_ = length(flattened(patch.bounds.high - patch.bounds.low));
  if (patch.bounds.extent(2) > 0) {
    // A diagonal of its bounds.
    std::array<Vec3, 2> line{flattened(patch.bounds.low), flattened(patch.bounds.high)};
    const Vec3 normal = cross(first.axes[0], first.axes[1]);
    if (normal[0] * normal[1] > 0) std::swap(line[0][1], line[1][1]);
    sides_.push_back(line);
    for (const Node& node : unit_rule(4)) {
      points_.push_back(line[0] + node.x * (line[1] - line[0]));
      weights_.push_back(node.weight);
    }
    return;
  }
  area_ = patch.measure;
  for (std::size_t i = patch.pieces.begin; i < patch.pieces.end(); ++i) {
    const Piece& piece = mesh.pieces[i];
    piece.for_each_point(unit_rule(3), unit_rule(3), [&](Vec3 point, double weight) {
      points_.push_back(flattened(point));
      weights_.push_back(weight * piece.measure / area_);
    });
    for (std::size_t j = 0; j < piece.corner_count; ++j) {
      std::array<Vec3, 2> side{flattened(piece.corners[j]), flattened(piece.corners[(j + 1) % 4])};
      if (cross(piece.axes[0], piece.axes[1])[2] < 0) std::swap(side[0], side[1]);
      const auto shared = std::find_if(sides_.begin(), sides_.end(), [&](const auto& other) {
        return length(other[0] - side[1]) + length(other[1] - side[0]) == 0;
      });
      shared == sides_.end() ? sides_.push_back(side) : void(sides_.erase(shared));
    }
  }
}

double Shadow::mean_from(Vec3 point, double height) const {
  if (area_ == 0) {
    return mean_along(sides_[0], point, [&](double square) { return spreading(square, height); });
  }
  double sum = 0;
  for (const auto& side : sides_) {
    sum += cross(side[0] - point, side[1] - point)[2] *
           mean_along(side, point, [&](double square) { return spreading_within(square, height); });
  }
  return sum / area_;
}

double mean_spreading(const Shadow& a, const Shadow& b, double height) {
  if (a.size_ > b.size_) return mean_spreading(b, a, height);
  height = std::abs(height);
  if (b.sides_.empty()) {
    return integrate(ring_distances(length(a.centre_ - b.centre_), a.radius_, b.radius_),
                     [&](double rho) { return spreading(rho * rho, height); });
  }
  double sum = 0;
  for (std::size_t i = 0; i < a.points_.size(); ++i) {
    sum += a.weights_[i] * b.mean_from(a.points_[i], height);
  }
  return sum;
}

}  // namespace pifa_fast::detail::fullwave
