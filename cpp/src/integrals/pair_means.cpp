#include "integrals/pair_means.hpp"

#include "integrals/static_kernels.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// By parts, with the repeated integrals F₂, F₃ and F₄ of 1/√(t² + ρ²) at the four pairs of ends.
PairMeans wire_means(const Piece& outer, const Piece& inner) {
  PairMeans means{};
  const double between =
      std::hypot(outer.centre[0] - inner.centre[0], outer.centre[1] - inner.centre[1]);
  for (const auto& [rho, weight] : ring_distances(between, outer.radius, inner.radius)) {
    for (const double a : {-0.5, 0.5}) {
      for (const double b : {-0.5, 0.5}) {
        const double p = a * outer.measure, q = b * inner.measure;
        const double t = outer.centre[2] + p - inner.centre[2] - q;
        const double log = std::asinh(t / rho), r = std::hypot(t, rho);
        const double f2 = t * log - r;
        const double f3 = ((2 * t * t - rho * rho) * log - 3 * t * r) / 4;
        const double f4 =
            ((6 * t * t - 9 * rho * rho) * t * log + (4 * rho * rho - 11 * t * t) * r) / 36;
        const double scale = -4 * a * b * weight / (outer.measure * inner.measure);
        const double up = outer.axes[0][2];  // −1 for an image
        means[0][0] += scale * f2;
        means[1][0] += scale * (p * f2 - f3) * up;
        means[0][1] += scale * (q * f2 + f3);
        means[1][1] += scale * (q * (p * f2 - f3) + p * f3 - f4) * up;
      }
    }
  }
  return means;
}

/// For one direction of the outer piece, which is `extent` long and `apart` from the inner.
const Rule& rule_for(double extent, double across, double apart) {
  if (apart > 3.01 * extent) return unit_rule(2);
  if (apart > 1.01 * extent) return unit_rule(3);
  if (apart > 0.301 * extent) return unit_rule(5);
  return clustered_rule(extent > 4.01 * across ? 12 : 7);
}

/// The outer pieces' points in the inner piece's own coordinates, and their weights.
struct OuterPoints {
  std::vector<double> u, v, w;
  std::vector<std::array<double, 3>> weights;

  void append(const Piece& outer, const Piece& inner) {
    const Vec3 normal = cross(inner.axes[0], inner.axes[1]);
    const auto add = [&](Vec3 point, double weight) {
      const Vec3 own = point - outer.centre, other = point - inner.centre;
      u.push_back(dot(other, inner.axes[0]));
      v.push_back(dot(other, inner.axes[1]));
      w.push_back(dot(other, normal));
      weights.push_back(
          {weight, weight * dot(own, outer.axes[0]), weight * dot(own, outer.axes[1])});
    };
    const double apart = distance(outer.bounds, inner.bounds);
    if (outer.is_wire()) {
      const std::size_t count = apart < 3.01 * outer.radius   ? 8
                                : apart < 30.1 * outer.radius ? 4
                                                              : 1;
      const Rule& along = rule_for(outer.measure, outer.radius, apart);
      for (const Vec3& offset : ring_points(outer.radius, count)) {
        outer.for_each_point(along, unit_rule(1), [&](Vec3 point, double weight) {
          add(point + offset, weight / static_cast<double>(count));
        });
      }
      return;
    }
    const double along = length(outer.corners[1] - outer.corners[0]);
    const double across = length(outer.corners[2] - outer.corners[1]);
    outer.for_each_point(rule_for(along, across, apart), rule_for(across, along, apart), add);
  }

  void integrate(const Piece& inner) {
    const std::size_t count = round_up(u.size(), pack_multiple);
    for (auto* values : {&u, &v, &w}) values->resize(count, values->back());
    PolygonPotentials job{inner.corner_count, {}, {}, u.data(), v.data(), w.data(), count};
    for (std::size_t i = 0; i < inner.corner_count; ++i) {
      job.corner_u[i] = dot(inner.corners[i] - inner.centre, inner.axes[0]);
      job.corner_v[i] = dot(inner.corners[i] - inner.centre, inner.axes[1]);
    }
    dispatch([&](auto path) { integrate_polygon(path, job); });
  }

  void clear() {
    for (auto* values : {&u, &v, &w}) values->clear();
    weights.clear();
  }
};

}  // namespace

std::vector<PairMeans> pair_means(const std::vector<const Piece*>& outer, const Piece& inner) {
  std::vector<PairMeans> means(outer.size());
  if (inner.is_wire()) {
    for (std::size_t i = 0; i < outer.size(); ++i) means[i] = wire_means(*outer[i], inner);
    return means;
  }
  constexpr std::size_t together = 64;  // so that the points stay in the cache
  OuterPoints points;
  for_each_piece({0, outer.size()}, together, [&](Range part) {
    std::size_t ends[together];
    points.clear();
    for (std::size_t i = 0; i < part.size; ++i) {
      points.append(*outer[part.begin + i], inner);
      ends[i] = points.weights.size();
    }
    points.integrate(inner);
    for (std::size_t i = 0, n = 0; i < part.size; ++i) {
      PairMeans sums{};
      for (; n < ends[i]; ++n) {
        const double potentials[] = {points.w[n], points.u[n], points.v[n]};
        for (std::size_t a : all_axes) {
          for (std::size_t b : all_axes) sums[a][b] += points.weights[n][a] * potentials[b];
        }
      }
      for (std::size_t a : all_axes) {
        for (std::size_t b : all_axes) means[part.begin + i][a][b] = sums[a][b] / inner.measure;
      }
    }
  });
  return means;
}

}  // namespace pifa_fast::detail::fullwave
