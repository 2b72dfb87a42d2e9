#include "mesh/spreading.hpp"

#include <cstring>

#include "mesh/spreading_kernels.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

Vec3 flattened(Vec3 point) { return {point[0], point[1], 0}; }

}  // namespace

/// Gathers points or lines for the kernel. A line's nodes crowd toward its start.
class Shadow::Sum {
 public:
  Sum(double height, bool of_lines, bool within) {
    static const std::vector<double> nodes = [] {
      std::vector<double> all;
      for (const auto& [x, weight] : unit_rule(4)) all.insert(all.end(), {x * x, 2 * x * weight});
      return all;
    }();
    job_.count = 0, job_.height = height, job_.within = within;
    job_.nodes = of_lines ? nodes.data() : nullptr,
    job_.node_count = of_lines ? nodes.size() / 2 : 0;
  }

  void add_point(double weight, double square) {
    if (job_.count == job_.room) total();
    job_.weights[job_.count] = weight, job_.constants[job_.count++] = square;
  }
  void add_line(double weight, double constant, double linear, double quadratic) {
    add_point(weight, constant);
    job_.linears[job_.count - 1] = linear, job_.quadratics[job_.count - 1] = quadratic;
  }
  double total() {
    total_ += dispatch([&](auto path) { return sum_spreading(path, job_); });
    job_.count = 0;
    return total_;
  }

 private:
  SpreadingSum job_;
  double total_ = 0;
};

Shadow::Shadow(const Mesh& mesh, const Patch& patch)
    : bounds_{flattened(patch.bounds.low), flattened(patch.bounds.high)} {
  const Piece& first = mesh.pieces[patch.pieces.begin];
  const auto add = [&](std::size_t order, Vec3 at, double weight) {
    (order == 2 ? coarse_ : fine_).push_back({at[0], at[1], weight});
  };
  coarse_.reserve(4), fine_.reserve(9);
  if (first.is_wire()) {
    radius_ = first.radius;
    bounds_ = {bounds_.low - Vec3{radius_, radius_, 0}, bounds_.high + Vec3{radius_, radius_, 0}};
    for (const Vec3& offset : ring_points(radius_, 4)) add(2, first.centre + offset, 1.0 / 4);
    for (const Vec3& offset : ring_points(radius_, 8)) add(3, first.centre + offset, 1.0 / 8);
    return;
  }
  size_ = bounds_.diagonal();
  if (patch.bounds.extent(2) > 0) {
    // A diagonal of its bounds.
    std::array<Vec3, 2> line{bounds_.low, bounds_.high};
    const Vec3 normal = cross(first.axes[0], first.axes[1]);
    if (normal[0] * normal[1] > 0) std::swap(line[0][1], line[1][1]);
    sides_.push_back(line);
    for (const std::size_t order : {2u, 4u}) {
      for (const Node& node : unit_rule(order))
        add(order, line[0] + node.x * (line[1] - line[0]), node.weight);
    }
    return;
  }
  area_ = patch.measure;
  sides_.reserve(4);
  for (std::size_t i = patch.pieces.begin; i < patch.pieces.end(); ++i) {
    const Piece& piece = mesh.pieces[i];
    for (const std::size_t order : {2u, 3u}) {
      piece.for_each_point(unit_rule(order), unit_rule(order), [&](Vec3 point, double weight) {
        add(order, point, weight * piece.measure / area_);
      });
    }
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

// Each rule is within about 2e-5 of the shadow's size.
const std::vector<Shadow::Point>& Shadow::points(double apart) const {
  return apart > 6.01 * std::pow(std::max(size_, radius_), 2) ? coarse_ : fine_;
}

// Each side is cut where it comes nearest to the point.
void Shadow::add_from(const std::vector<Point>& points, Sum& sum) const {
  for (const auto& side : sides_) {
    const Vec3 step = side[1] - side[0];
    const double square = dot(step, step), inverse = 1 / square,
                 by_area = area_ > 0 ? 1 / area_ : 0;
    for (const Point& point : points) {
      const Vec3 start = side[0] - Vec3{point.x, point.y, 0};
      const double nearest = std::clamp(-dot(start, step) * inverse, 0.0, 1.0);
      const double weight = point.weight * (area_ > 0 ? cross(start, step)[2] * by_area : 1);
      const Vec3 cut = start + nearest * step;
      for (const double span : {-nearest, 1 - nearest}) {
        if (span != 0)
          sum.add_line(weight * std::abs(span), dot(cut, cut), 2 * span * dot(cut, step),
                       span * span * square);
      }
    }
  }
}

double mean_spreading(const Shadow& a, const Shadow& b, double height) {
  if (a.size_ > b.size_) return mean_spreading(b, a, height);
  const Vec3 gap = gaps(a.bounds_, b.bounds_);
  const double apart = dot(gap, gap) + height * height;
  const bool by_sides = apart < 0.301 * b.size_ * b.size_;
  Shadow::Sum sum(height, by_sides, by_sides && b.area_ > 0);
  if (b.sides_.empty()) {
    const double between = length(a.bounds_.middle() - b.bounds_.middle());
    const bool one_axis = between < 1e-9 * a.radius_;
    for (const auto& [rho, weight] : ring_distances(one_axis ? 0 : between, a.radius_, b.radius_)) {
      sum.add_point(weight, rho * rho);
    }
    return sum.total();
  }
  if (by_sides) return b.add_from(a.points(apart), sum), sum.total();
  const std::vector<Shadow::Point>& others = b.points(apart);
  for (const Shadow::Point from : a.points(apart)) {
    for (const Shadow::Point& to : others) {
      const double x = to.x - from.x, y = to.y - from.y;
      sum.add_point(from.weight * to.weight, x * x + y * y);
    }
  }
  return sum.total();
}

bool continues_wire(const Mesh& mesh, std::size_t patch) {
  const Piece &own = mesh.pieces[mesh.patches[patch].pieces.begin], &before = (&own)[-1];
  return own.is_wire() && own.radius == before.radius &&
         length(own.corners[0] - before.corners[1]) == 0;
}

void make_room_for_spreadings(Mesh& mesh) {
  if (!mesh.spreadings) mesh.spreadings = std::make_shared<KeptNumbers>(128 * mesh.patches.size());
}

Spreadings::Spreadings(Mesh& mesh) : mesh_(mesh) { make_room_for_spreadings(mesh); }

double Spreadings::mean(std::size_t a, std::size_t b, double height) {
  const auto first_of_wire = [&](std::size_t patch) {
    while (patch > 0 && continues_wire(mesh_, patch)) --patch;
    return patch;
  };
  a = first_of_wire(a), b = first_of_wire(b);  // a wire has one shadow
  if (a > b) std::swap(a, b);
  height = std::abs(height);
  const auto compute = [&] { return mean_spreading(shadow(a), shadow(b), height); };
  if (mesh_.pieces[mesh_.patches[b].pieces.begin].is_wire()) {  // wires come last
    const auto [kept, is_new] = of_wires_.try_emplace({b, a, height});
    return is_new ? kept->second = compute() : kept->second;
  }
  std::uint64_t bits;
  std::memcpy(&bits, &height, sizeof bits);
  return mesh_.spreadings->get(std::uint64_t{a} << 32 | b, bits, compute);
}

const Shadow& Spreadings::shadow(std::size_t patch) {
  shadows_.resize(mesh_.patches.size());
  if (!shadows_[patch]) shadows_[patch] = std::make_unique<Shadow>(mesh_, mesh_.patches[patch]);
  return *shadows_[patch];
}

}  // namespace pifa_fast::detail::fullwave
