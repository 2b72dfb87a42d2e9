// An even charge seen from above, and rules for the mean of a kernel over it.
#pragma once

#include "mesh/piece.hpp"
#include "pifa_fast/constants.hpp"
#include "planar/outline.hpp"

namespace pifa_fast::detail::fullwave {

struct Stroke {
  Vec2 from, along;  // a unit vector
  double length;

  Stroke() = default;
  Stroke(Vec2 start, Vec2 end)
      : from(start), along(direction(end - start)), length(magnitude(end - start)) {}

  Vec2 at(double way) const { return from + way * along; }
  double squared_distance(Vec2 point) const {
    const Vec2 off = point - at(std::min(std::max(inner(point - from, along), 0.0), length));
    return inner(off, off);
  }

  /// Calls visit(way, ρ², weight) for an integral along it whose kernel peaks at the point, over
  /// no less than the width `core`. The steps grow with their distance, for an error of 3e-5.
  template <class Visit>
  void for_each_node(Vec2 point, double core, Visit&& visit) const {
    const double foot = inner(point - from, along), across = wedge(along, point - from);
    const double square = across * across;
    core = std::max(core, std::abs(across));
    const auto step = [&](double low, double high, double sign, double reach) {
      const double half = (high - low) / 2, middle = low + half;
      const auto pair = [&](double x, double weight) {
        for (const double u : {middle - x * half, middle + x * half}) {
          visit(foot + sign * u, square + u * u, weight * half);
        }
      };
      if (12 * half < reach) return pair(0.5773502691896257, 1);
      if (4 * half < reach) {
        visit(foot + sign * middle, square + middle * middle, 8.0 / 9 * half);
        return pair(0.7745966692414834, 5.0 / 9);
      }
      pair(0.3399810435848563, 0.6521451548625461), pair(0.8611363115940526, 0.3478548451374538);
    };
    if (length < core) return step(-foot, length - foot, 1, core);
    const auto outward = [&](double low, double end, double sign) {
      while (low < end) {
        const double reach = 1.3 * core + 2 * low, high = std::min(low + reach, end);
        step(low, high, sign, reach);
        low = high;
      }
    };
    outward(std::max(-foot, 0.0), length - foot, 1);
    outward(std::max(foot - length, 0.0), foot, -1);
  }
};

/// How many Gauss points integrate to 1e-4 over an extent, with a singularity that far away.
inline std::size_t gauss_order(double extent, double apart) {
  if (apart > 25 * extent || extent == 0) return 1;
  return apart > 2.5 * extent ? 2 : apart > extent ? 3 : apart > 0.5 * extent ? 5 : 8;
}

struct WeightedPoint {
  Vec2 at;
  double weight;
};

/// Flat pieces that do not overlap, or the lines of upright ones.
class Projection {
 public:
  /// Rectangles and triangles, or else lines of two points.
  explicit Projection(const std::vector<Ring>& parts);

  bool is_line() const { return is_line_; }
  /// The area, or the length of a line.
  double measure() const { return measure_; }
  /// With the inside on their left, if there is one.
  const std::vector<Stroke>& sides() const { return sides_; }
  Vec2 centre() const { return centre_; }
  double radius() const { return radius_; }
  /// The most that a part extends along its longer and its shorter axis.
  double length() const { return length_; }
  double width() const { return width_; }
  /// ⟨zᵏ⟩/k! for z = x + jy from the centre.
  const std::array<Complex, 21>& moments() const { return moments_; }

  /// 0 if they overlap. It may be a little low, where it is over `enough`.
  double distance_to(const Projection& other, double enough) const;
  double distance_to(const Stroke& stroke, double enough) const;

  /// A rule for a kernel whose singularities are all that far away. `room` may hold it.
  const std::vector<WeightedPoint>& points(double apart, std::vector<WeightedPoint>& room) const;
  /// The same for the potential of a source that may touch it, and varies over `detail` there.
  const std::vector<WeightedPoint>& points_near(const Projection& source, double apart,
                                                double detail,
                                                std::vector<WeightedPoint>& room) const;

  /// Calls visit(place, ρ², weight) for the mean of a kernel that peaks at the point. The point is
  /// `apart` from it, which must be over half its width.
  template <class Visit>
  void for_each_node(Vec2 point, double apart, double core, Visit&& visit) const {
    for (const Part& part : parts_) {
      for (const Node& across : unit_rule(gauss_order(part.extents[1], apart))) {
        const Vec2 start = part.at(0, across.x);
        const Stroke line =
            part.is_triangle ? Stroke(start, part.at(1, across.x)) : moved(part.first_side, start);
        const double density = part.share * across.weight / line.length;
        const double even = part.is_triangle ? 0 : density;
        const double rising = part.is_triangle ? 2 * density / line.length : 0;
        line.for_each_node(point, core, [&](double way, double square, double weight) {
          visit(line.at(way), square, weight * (even + rising * way));
        });
      }
    }
  }

 private:
  /// The image of the unit square. A triangle's sharpest corner is its origin.
  struct Part {
    Vec2 origin, u, v;
    bool is_triangle;
    double share, extents[2];
    Stroke first_side;

    Vec2 at(double s, double t) const { return origin + s * u + (is_triangle ? s * t : t) * v; }
    void append(const Rule& along_u, const Rule& along_v, std::vector<WeightedPoint>& all) const;
    const Rule& rule(std::size_t axis, double apart) const;
  };

  static Stroke moved(Stroke stroke, Vec2 start) { return stroke.from = start, stroke; }
  void add_part(Ring corners);
  bool holds(Vec2 point) const;

  bool is_line_;
  double measure_ = 0, radius_ = 0, length_ = 0, width_ = 0;
  Vec2 centre_{};
  std::vector<Part> parts_;
  std::vector<Stroke> sides_;
  std::vector<WeightedPoint> far_points_;
  std::array<Complex, 21> moments_{};
};

/// A rule on [0, 1] along a stroke, for the potential of a source that is `apart` from it. Near the
/// source's corners, that varies over `detail`. A corner beside the stroke splits the rule,
/// unless it is within `blur` of an end or of another.
const Rule& rule_along(const Stroke& stroke, const std::vector<Stroke>& source, double apart,
                       double detail, double blur, Rule& room);

double distance(const Stroke& a, const Stroke& b);

}  // namespace pifa_fast::detail::fullwave
