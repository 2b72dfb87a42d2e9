#include "integrals/pair_means.hpp"

#include <tuple>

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

constexpr std::size_t rule_kinds = 6;

/// For one direction of the outer piece, which is `extent` long and `apart` from the inner. All
/// three are squares.
std::size_t rule_kind(double extent, double across, double apart) {
  if (apart > 3.01 * 3.01 * extent) return 1;
  if (apart > 1.01 * 1.01 * extent) return 2;
  if (apart > 0.301 * 0.301 * extent) return 3;
  return extent > 4.01 * 4.01 * across ? 5 : 4;
}

/// As QuadraturePiece has it.
const std::vector<double>& product_rule(bool triangle, std::size_t along, std::size_t across) {
  static const auto tables = [] {
    const Rule rules[rule_kinds] = {unit_rule(1), unit_rule(2),      unit_rule(3),
                                    unit_rule(5), clustered_rule(7), clustered_rule(12)};
    std::array<std::vector<double>, 2 * rule_kinds * rule_kinds> all;
    for (std::size_t n = 0; n < all.size(); ++n) {
      const Vec3 corner{0, 0, 0}, along_a{1, 0, 0}, along_b{0, 1, 0}, far = along_a + along_b;
      Piece unit = Piece::rectangle(corner, along_a, far, along_b);
      if (n % 2 == 1)
        unit.corner_count = 3, unit.corners[3] = corner, unit.centre = {2.0 / 3, 1.0 / 3, 0};
      const Rule &u = rules[n / 2 / rule_kinds], &v = rules[n / 2 % rule_kinds];
      const std::size_t count = round_up(u.size() * v.size(), 4);
      all[n].resize(5 * count);
      double* column = all[n].data();
      unit.for_each_point(u, v, [&](Vec3 point, double weight) {
        const auto [a, b, c] = (point - unit.centre).part;
        const double values[] = {a, b, weight, weight * a, weight * b};
        for (std::size_t row = 0; row < 5; ++row) column[row * count] = values[row];
        ++column;
      });
    }
    return all;
  }();
  return tables[2 * (along * rule_kinds + across) + triangle];
}

/// Outer pieces in the inner piece's own coordinates. They are integrated a few at a time, so that
/// their points stay in the cache.
class OuterPieces {
 public:
  explicit OuterPieces(const Piece& inner)
      : inner_(inner), axes_{inner.axes[0], inner.axes[1], cross(inner.axes[0], inner.axes[1])} {}

  /// `means` gets its value by the time of `integrate`.
  void add(const Piece& outer, PairMeans& means) {
    const Vec3 gap = gaps(outer.bounds, inner_.bounds);
    const Vec3 sides[] = {outer.corners[1] - outer.corners[0], outer.corners[2] - outer.corners[1]};
    const double apart = dot(gap, gap), along = dot(sides[0], sides[0]);
    const double across = outer.is_wire() ? outer.radius * outer.radius : dot(sides[1], sides[1]);
    const auto& rule = product_rule(outer.corner_count == 3, rule_kind(along, across, apart),
                                    outer.is_wire() ? 0 : rule_kind(across, along, apart));
    const auto add_at = [&](Vec3 centre, double fraction) {
      if (count_ == most_pieces || points_ + rule.size() / 5 > most_points) integrate();
      QuadraturePiece& piece = pieces_[count_];
      piece.rule = rule.data(), points_ += piece.count = rule.size() / 5;
      for (std::size_t c : all_axes) {
        piece.centre[c] = dot(centre - inner_.centre, axes_[c]);
        for (std::size_t n = 0; n < 2; ++n) piece.sides[n][c] = dot(sides[n], axes_[c]);
      }
      owners_[count_++] = {&means,
                           fraction,
                           {{dot(sides[0], outer.axes[0]), dot(sides[1], outer.axes[0])},
                            {dot(sides[0], outer.axes[1]), dot(sides[1], outer.axes[1])}}};
    };
    if (!outer.is_wire() || apart >= 30.1 * 30.1 * across) return add_at(outer.centre, 1);
    static const std::vector<Vec3> rings[] = {ring_points(1, 4), ring_points(1, 8)};
    const std::vector<Vec3>& ring = rings[apart < 3.01 * 3.01 * across];
    for (const Vec3& offset : ring)
      add_at(outer.centre + outer.radius * offset, 1 / static_cast<double>(ring.size()));
  }

  void integrate() {
    PolygonPotentials job{inner_.corner_count, {}, {}, room_[0], room_[1], room_[2], 0};
    for (std::size_t i = 0; i < inner_.corner_count; ++i) {
      job.corner_u[i] = dot(inner_.corners[i] - inner_.centre, axes_[0]);
      job.corner_v[i] = dot(inner_.corners[i] - inner_.centre, axes_[1]);
    }
    dispatch([&](auto path) { integrate_polygon(path, job, pieces_, count_); });
    const double inverse = 1 / inner_.measure;
    for (std::size_t i = 0; i < count_; ++i) {
      const auto& [means, fraction, by] = owners_[i];
      const auto& sums = pieces_[i].sums;
      for (std::size_t b : all_axes) {
        (*means)[0][b] += fraction * inverse * sums[0][b];
        for (std::size_t a = 0; a < 2; ++a) {
          (*means)[a + 1][b] +=
              fraction * inverse * (by[a][0] * sums[1][b] + by[a][1] * sums[2][b]);
        }
      }
    }
    count_ = points_ = 0;
  }

 private:
  static constexpr std::size_t most_pieces = 48, most_points = 16 * pack_multiple;
  struct Owner {
    PairMeans* means;
    double fraction;
    double by_side[2][2];  // [its axis][its side]
  };

  const Piece& inner_;
  const Vec3 axes_[3];
  std::size_t count_ = 0, points_ = 0;
  QuadraturePiece pieces_[most_pieces];
  Owner owners_[most_pieces];
  double room_[3][most_points];
};

}  // namespace

std::vector<PairMeans> pair_means(const Piece* const* outer, std::size_t count,
                                  const Piece& inner) {
  std::vector<PairMeans> means(count);
  if (inner.is_wire()) {
    for (std::size_t i = 0; i < count; ++i) means[i] = wire_means(*outer[i], inner);
    return means;
  }
  OuterPieces pieces(inner);
  for (std::size_t i = 0; i < count; ++i) pieces.add(*outer[i], means[i]);
  pieces.integrate();
  return means;
}

std::vector<std::size_t> outer_first(const std::vector<Piece>& pieces, std::size_t first_piece) {
  std::vector<std::tuple<bool, float, float, std::size_t>> keys;
  for (std::size_t i = first_piece; i < pieces.size(); ++i) {
    const Piece& piece = pieces[i];
    keys.emplace_back(!piece.is_wire(), static_cast<float>(piece.bounds.diagonal()),
                      static_cast<float>(piece.bounds.extent(0)), i);
  }
  std::sort(keys.begin(), keys.end());
  std::vector<std::size_t> order;
  for (const auto& key : keys) order.push_back(std::get<3>(key));
  for (std::size_t i = 0; i < first_piece; ++i) order.push_back(i);
  return order;
}

}  // namespace pifa_fast::detail::fullwave
