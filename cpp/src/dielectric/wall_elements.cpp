#include "dielectric/wall_elements.hpp"

#include <set>

#include "dielectric/radial_table.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// K₀(x)/2π and x·K₁(x)/2π, by x².
struct DecayKernels {
  RadialGrid grid{1e-16, 40};
  Vector by_potential = Vector(grid.size()), by_flux = Vector(grid.size());

  // K_n(x) = ∫e^{−x·cosh t}·cosh nt dt
  DecayKernels() {
    for (const bool flux : {false, true}) {
      const auto kernel = [&](double square) {
        const double x = std::sqrt(square), step = 0.25;
        if (x < 1e-5) return (flux ? 1 : 0.11593151565841245 - std::log(x)) / (2 * pi);
        double sum = std::exp(-x) / 2;
        for (double t = step; x * std::cosh(t) < 45; t += step) {
          sum += std::exp(-x * std::cosh(t)) * (flux ? std::cosh(t) : 1);
        }
        return step * sum * (flux ? x : 1) / (2 * pi);
      };
      grid.fit(kernel, (flux ? by_flux : by_potential).data());
    }
  }

  static RadialTable table(bool flux) {
    static const DecayKernels all;
    return {all.grid, (flux ? all.by_flux : all.by_potential).data()};
  }
};

/// How far the slices reach past the outline, of those that do by less than the tolerance.
double overshoot(const Outline& outline, const std::vector<Slice>& slices, double tolerance) {
  double most = 0;
  std::set<const Projection*> seen;
  for (const Slice& slice : slices) {
    if (!seen.insert(slice.plan.get()).second) continue;
    check_interrupt();
    double clear = infinity;
    for_each_side(outline, [&](const Segment& side) {
      clear = std::min(clear, distance(side, slice.plan->centre()));
    });
    if (clear > slice.plan->radius() + tolerance) continue;
    const auto take = [&](Vec2 point) {
      const double outside = distance(outline, point);
      if (outside <= 2 * tolerance) most = std::max(most, outside);
    };
    for (const Stroke& side : slice.plan->sides()) {
      for (const double share : {0.0, 0.5, 1.0}) take(side.at(share * side.length));
    }
  }
  return most;
}

/// Each side moves outward. Sides too short for that are left out.
Ring widened(const Ring& drawn, double margin) {
  Ring ring, moved;
  for (const Vec2& corner : drawn) {
    if (ring.empty() ||
        std::min(magnitude(corner - ring.back()), magnitude(corner - ring[0])) > 3 * margin) {
      ring.push_back(corner);
    }
  }
  for (std::size_t i = 0, count = ring.size(); i < count && count > 2; ++i) {
    const Vec2 before = direction(ring[i] - ring[(i + count - 1) % count]);
    const Vec2 after = direction(ring[(i + 1) % count] - ring[i]);
    const double mitre = margin / std::max(1 + inner(before, after), 0.01);
    moved.push_back(ring[i] - mitre * left_of(before + after));
  }
  return moved;
}

/// How long an element along this stroke may be.
double element_size(const Stroke& line, const Outline& outline, const std::vector<Slice>& slices) {
  double size = infinity;
  for (const Slice& slice : slices) {
    const Projection& plan = *slice.plan;
    const double apart = plan.distance_to(line, 2 * size);
    if (apart > 2 * size) continue;
    double low = infinity, high = -infinity;
    for (const Stroke& side : plan.sides()) {
      for (const Vec2 corner : {side.from, side.at(side.length)}) {
        low = std::min(low, inner(corner, line.along)),
        high = std::max(high, inner(corner, line.along));
      }
    }
    size = std::min(size, 0.51 * (std::max(high - low, 0.3 * plan.radius()) + apart));
  }
  // Across a thin part, the potentials of the two walls must agree closely.
  double across = infinity;
  for_each_side(outline, [&](const Segment& side) {
    const Vec2 middle = line.at(line.length / 2), off = side.at(side.nearest(middle)) - middle;
    if (wedge(line.along, off) > 0.8 * magnitude(off) && inner(side.step(), line.along) < 0) {
      across = std::min(across, magnitude(off));
    }
  });
  return std::clamp(1.5 * across, size / 4, size);
}

}  // namespace

// The walls move out just past every source, so that none has to be told from which side it
// touches.
WallElements::WallElements(const Outline& outline, const std::vector<Slice>& slices,
                           double tolerance)
    : diameter_(bounds_of(outline).diagonal()) {
  const double margin = 1.3 * overshoot(outline, slices, tolerance) + 1e-7 * diameter_;
  for (const Ring& ring : outline) add_ring(widened(ring, margin), outline, slices);
}

void WallElements::add_ring(const Ring& ring, const Outline& outline,
                            const std::vector<Slice>& slices) {
  if (ring.empty()) return;
  constexpr double most_turn = 0.3;  // between two nodes, in radians
  const auto turn_at = [&](std::size_t i) {
    const Vec2 before = ring[(i + ring.size() - 1) % ring.size()],
               after = ring[(i + 1) % ring.size()];
    return std::abs(turn_between(ring[i] - before, after - ring[i]));
  };
  const std::size_t first_node = size_,
                    ring_index = elements_.empty() ? 0 : elements_.back().ring + 1;
  std::size_t first = elements_.size();  // of those since the last node
  double span = 0, turned = 0, filled = 0;
  const auto close = [&] {
    double way = 0;
    for (; first < elements_.size(); way += elements_[first++].line.length) {
      elements_[first].second_hat = way / span, elements_[first].slope = 1 / span;
    }
    size_ += span > 0;
    span = turned = filled = 0;
  };
  for (std::size_t i = 0; i < ring.size(); ++i) {
    check_interrupt();
    if ((turned += turn_at(i)) > most_turn) close();
    for (std::vector<Stroke> open{{ring[i], ring[(i + 1) % ring.size()]}}; !open.empty();) {
      const Stroke line = open.back();
      open.pop_back();
      const double share = line.length / element_size(line, outline, slices);
      if (share > 1.4) {
        open.emplace_back(line.at(line.length / 2), line.at(line.length));
        open.emplace_back(line.from, line.at(line.length / 2));
        continue;
      }
      if (filled + share > 1.4) close();
      elements_.push_back({line, ring_index, {size_, size_ + 1}, 0, 0});
      span += line.length, filled += share;
    }
  }
  close();
  for (Element& element : elements_) {
    if (element.ring == ring_index && element.nodes[1] == size_) element.nodes[1] = first_node;
  }
}

double WallElements::distance_to(const Projection& source) const {
  double nearest = infinity;
  for (const Element& element : elements_) {
    nearest =
        std::min(nearest, source.distance_to(element.line, std::min(nearest, source.radius())));
  }
  return nearest;
}

Matrix WallElements::stiffness(double decay) const {
  const double kappa = positive(decay), square = kappa * kappa;
  const RadialTable green = DecayKernels::table(false);
  // Each pair of elements counts once, and half if they are one. The transpose has the rest.
  const auto add_pairs = [&](std::size_t i, Matrix& rows) {
    const Element& a = elements_[i];
    Rule room;
    for (std::size_t j = 0; j <= i; ++j) {
      const Element& b = elements_[j];
      const bool a_is_outer = a.line.length <= b.line.length;
      const Element &outer = a_is_outer ? a : b, &source = a_is_outer ? b : a;
      const double apart = distance(a.line, b.line);
      if (kappa * apart > 2 * reach) continue;
      const double detail = std::min(1 / kappa, outer.line.length / 4);
      double sums[2][2] = {};  // of G, times 1 or the second hat of the outer, and of the source
      for (const Node& node :
           apart > 3 * outer.line.length
               ? unit_rule(2)
               : rule_along(outer.line, {source.line}, apart, detail, detail, room)) {
        const double way = node.x * outer.line.length;
        double plain = 0, moment = 0;
        source.line.for_each_node(outer.line.at(way), 3e-3 * detail,
                                  [&](double at, double distance_squared, double step) {
                                    const double value = step * green(square * distance_squared);
                                    plain += value, moment += value * at;
                                  });
        const double by_outer[] = {1, outer.second_hat + outer.slope * way};
        const double by_source[] = {plain, source.second_hat * plain + source.slope * moment};
        for (std::size_t n = 0; n < 4; ++n) {
          sums[n / 2][n % 2] +=
              node.weight * outer.line.length * by_outer[n / 2] * by_source[n % 2];
        }
      }
      if (!a_is_outer) std::swap(sums[0][1], sums[1][0]);
      const double hats[2][2] = {
          {sums[0][0] - sums[0][1] - sums[1][0] + sums[1][1], sums[0][1] - sums[1][1]},
          {sums[1][0] - sums[1][1], sums[1][1]}};
      const double slopes = a.slope * b.slope * sums[0][0];
      const double facing = square * inner(a.line.along, b.line.along);
      for (std::size_t n = 0; n < 4; ++n) {
        rows[n / 2][b.nodes[n % 2]] += (i == j ? 0.5 : 1) * ((n / 2 == n % 2 ? slopes : -slopes) +
                                                             facing * hats[n / 2][n % 2]);
      }
    }
  };
  Matrix all(size_, size_);
  for_each_piece({0, elements_.size()}, 128, [&](Range batch) {
    std::vector<Matrix> rows(batch.size, Matrix(2, size_));
    parallel_ranges(batch.size, 4, 50 * static_cast<double>(batch.end()), [&](Range part) {
      for (std::size_t n = part.begin; n < part.end(); ++n) add_pairs(batch.begin + n, rows[n]);
    });
    for (std::size_t n = 0; n < 2 * batch.size; ++n) {
      add_multiple(all[elements_[batch.begin + n / 2].nodes[n % 2]], 1, rows[n / 2][n % 2], size_);
    }
  });
  all.add(1, all.transposed());
  if (decay > 0) return all;
  std::vector<std::size_t> ring_of(size_);
  for (const Element& element : elements_) ring_of[element.nodes[0]] = element.ring;
  for (std::size_t i = 0; i < size_; ++i) {
    const auto count = static_cast<double>(std::count(ring_of.begin(), ring_of.end(), ring_of[i]));
    for (std::size_t j = 0; j < size_; ++j) all[i][j] += ring_of[i] == ring_of[j] ? 1 / count : 0;
  }
  return all;
}

void WallElements::add_fluxes(const Projection& source, double decay, double* fluxes) const {
  const double kappa = positive(decay), square = kappa * kappa;
  const RadialTable green = DecayKernels::table(false), flux = DecayKernels::table(true);
  const double width = source.measure() / (source.is_line() ? 1 : 2 * source.radius());
  const double detail = std::min(1 / kappa, width);
  const double blur = source.is_line() ? 1e-4 * width : 0.1 * detail;  // a line's flux has steps

  Rule room;
  std::vector<WeightedPoint> point_room;
  for (const auto& [line, ring, nodes, second_hat, slope] : elements_) {
    const double apart = source.distance_to(line, std::min(source.length(), reach / kappa));
    if (kappa * apart > reach) continue;
    const Vec2 inward = left_of(line.along);
    const auto* points = apart > source.length() ? &source.points(apart, point_room) : nullptr;
    for (const Node& node : apart > 3 * line.length
                                ? unit_rule(2)
                                : rule_along(line, source.sides(), apart, detail, blur, room)) {
      const Vec2 at = line.at(node.x * line.length);
      double sum = 0;  // ∂u/∂n
      const auto add = [&](Vec2 from, double distance_squared, double weight) {
        sum +=
            weight * inner(at - from, inward) / distance_squared * flux(square * distance_squared);
      };
      if (points) {
        for (const auto& [from, weight] : *points) add(from, inner(at - from, at - from), weight);
      } else if (apart > source.width() || source.is_line()) {
        source.for_each_node(at, apart, 1e-8 * diameter_, add);
      } else {  // ∇u = −∮G·n′ over the source's sides
        for (const Stroke& side : source.sides()) {
          const double facing = inner(side.along, line.along) / source.measure();
          side.for_each_node(at, 0.02 * detail, [&](double, double distance_squared, double step) {
            sum -= facing * step * green(square * distance_squared);
          });
        }
      }
      const double total = node.weight * line.length * sum;
      const double hat = second_hat + slope * node.x * line.length;
      fluxes[nodes[0]] += (1 - hat) * total, fluxes[nodes[1]] += hat * total;
    }
  }
}

}  // namespace pifa_fast::detail::fullwave
