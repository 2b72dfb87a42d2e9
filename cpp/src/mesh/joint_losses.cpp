// Current that spreads with no curl from the sources q has ∫J² dS = −∬q·q′·ln ρ/2π. The cells hold
// that of a joint's weights w, so they lack (∬w·w′ − ∬δ·δ′)·ln ρ/2π, where δ is the wire's ring.
#include "mesh/joint_losses.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// ∬ln ρ over two horizontal pieces, over their areas. Near ones go by their sides, since
/// ln ρ = ∇²[ρ²·(ln ρ − 1)/4], and so ∬ln ρ = −∮∮ρ²·(ln ρ − 1)/4 dl·dl′.
double mean_log_between(const Piece& a, const Piece& b) {
  const Vec3 offset = a.centre - b.centre;
  const double square = dot(offset, offset), size = a.bounds.diagonal() + b.bounds.diagonal();
  if (square > 0.4 * size * size) {
    const Vec3 way = unit(offset), across{-way[1], way[0], 0};
    const double spread = a.spread(across, across) + b.spread(across, across) - a.spread(way, way) -
                          b.spread(way, way);
    return (std::log(square) + spread / square) / 2;
  }
  const Rule& rule = unit_rule(4);
  const double scale = size * size;
  double sum = 0;
  for (std::size_t i = 0; i < a.corner_count; ++i) {
    const Vec3 step = a.corners[(i + 1) % 4] - a.corners[i];
    for (std::size_t j = 0; j < b.corner_count; ++j) {
      const Vec3 other = b.corners[(j + 1) % 4] - b.corners[j];
      const double product = dot(step, other), side = length(other);
      if (std::abs(product) < 1e-12 * scale) continue;
      for (const Node& node : rule) {
        const Vec3 start = b.corners[j] - a.corners[i] - node.x * step;
        const double along = dot(start, other) / side, h = std::abs(cross(start, other)[2]) / side;
        const auto integral = [&](double s) {  // of ρ²·(ln ρ − 1) along the other side
          const double cubic = s * (s * s / 3 + h * h);
          return cubic * (std::log((s * s + h * h) / scale + 1e-300) / 2 - 1) - s * s * s / 9 +
                 2 * h * h * (h * std::atan2(s, h) - s) / 3;
        };
        sum += node.weight * product / side * (integral(along + side) - integral(along));
      }
    }
  }
  const auto turn = [](const Piece& piece) {
    return cross(piece.corners[1] - piece.corners[0], piece.corners[2] - piece.corners[1])[2];
  };
  return std::log(size) - (turn(a) * turn(b) > 0 ? sum : -sum) / (4 * a.measure * b.measure);
}

/// 2π·∫H·H′ dS on a plane, for upright unit currents that end on it, with their images:
/// ∫(1 − e^−ka)·(1 − e^−kb)·J₀(kρ) dk/k for the heights a and b.
double upright_fields(double a, double b, double apart) {
  const auto rise = [&](double height) { return height + std::hypot(height, apart); };
  return std::log(rise(a) * rise(b) / (apart * rise(a + b)));
}

class JointLosses {
 public:
  explicit JointLosses(Mesh& mesh) : mesh_(mesh) {}

  // The spreading current keeps to the wire's face, and so does the cells' own within the reach of
  // the wire's field. On one face, the foil's impedance is an even part and an odd part.
  void add_in_sheet(const Joint& a, const Joint& b) {
    const Patch &own = home_of(a), &other = home_of(b);
    const Foil foil = own.foil;
    if (a.level != b.level || foil.conductivity == infinity || foil < other.foil ||
        other.foil < foil)
      return;
    const auto height = [](const Joint& joint, const Patch& home) {
      return std::min(joint.wire_height, home.sheet_width / 2);
    };
    const double heights[] = {height(a, own), height(b, other)};
    const double rings = rings_apart(a.wire_patch, b.wire_patch);
    if (rings > a.reach + b.reach + 2 * (heights[0] + heights[1])) return;
    const double spreading = spreading_of(a, b);
    const double odd =
        spreading + std::sqrt((1 - own.one_sided) * (1 - other.one_sided)) *
                        upright_fields(heights[0], heights[1], rings * std::exp(spreading));
    add(foil, a.function, b.function, odd);
    add({foil.conductivity, foil.thickness / 2}, a.function, b.function,
        (a.sign * b.sign * spreading - odd) / 2);
  }

  // The ground has a share of the loss of the sheet above, spreading current and all. For the rest,
  // the wire's own field is what counts.
  void add_in_ground(const Foot& a, const Foot& b) {
    const auto share = [&](const Foot& foot) {
      return foot.top_joint ? home_of(mesh_.joints[*foot.top_joint]).ground_share : 0;
    };
    const double rings = rings_apart(a.wire_patch, b.wire_patch);
    double squares = 0;
    if (rings < 4 * (a.wire_height + b.wire_height) || &a == &b) {
      squares = std::sqrt((1 - share(a)) * (1 - share(b))) *
                upright_fields(a.wire_height, b.wire_height, rings);
    }
    if (a.top_joint && b.top_joint) {
      const Joint &first = mesh_.joints[*a.top_joint], &second = mesh_.joints[*b.top_joint];
      if (first.level == second.level)
        squares += std::sqrt(share(a) * share(b)) * spreading_of(first, second);
    }
    add({mesh_.conductivity}, a.function, b.function, squares);
  }

 private:
  const Patch& home_of(const Joint& joint) const { return mesh_.patches[joint.weights[0].first]; }
  const Piece& wire_of(std::size_t patch) const {
    return mesh_.pieces[mesh_.patches[patch].pieces.begin];
  }

  /// Their geometric mean distance.
  double rings_apart(std::size_t first, std::size_t second) const {
    const Piece &a = wire_of(first), &b = wire_of(second);
    return std::max(
        {std::hypot(a.centre[0] - b.centre[0], a.centre[1] - b.centre[1]), a.radius, b.radius});
  }

  /// (∬w·w′ − ∬δ·δ′)·ln ρ. Since w has δ's moments, it is 0 for joints that lie apart.
  double spreading_of(const Joint& a, const Joint& b) {
    const double rings = rings_apart(a.wire_patch, b.wire_patch);
    if (rings > std::max(a.reach, b.reach)) return 0;
    double sum = -std::log(rings);
    for (const auto& [p, weight] : a.weights) {
      for (const auto& [q, other] : b.weights) sum += weight * other * mean_log(p, q);
    }
    // A ring that overhangs the metal is wider than its weights, and saves nothing by that.
    return rings > wire_of(a.wire_patch).radius ? sum : std::max(sum, 0.0);
  }

  double mean_log(std::size_t p, std::size_t q) {
    if (p > q) std::swap(p, q);
    const std::uint64_t no_height = ~std::uint64_t{0};  // which keeps it apart from the means of K
    return mesh_.spreadings->get(std::uint64_t{p} << 32 | q, no_height, [&] {
      const Patch &a = mesh_.patches[p], &b = mesh_.patches[q];
      double sum = 0;
      for (std::size_t i = a.pieces.begin; i < a.pieces.end(); ++i) {
        for (std::size_t j = b.pieces.begin; j < b.pieces.end(); ++j) {
          const Piece &first = mesh_.pieces[i], &second = mesh_.pieces[j];
          sum += first.measure * second.measure * mean_log_between(first, second);
        }
      }
      return sum / (a.measure * b.measure);
    });
  }

  void add(Foil foil, std::size_t row, std::size_t column, double logarithm) {
    if (logarithm == 0) return;
    Sparse& entries = mesh_.losses[foil];
    entries.push_back({row, column, logarithm / (2 * pi)});
    if (row != column) entries.push_back({column, row, logarithm / (2 * pi)});
  }

  Mesh& mesh_;
};

}  // namespace

void add_joint_losses(Mesh& mesh, std::size_t first_patch) {
  JointLosses losses(mesh);
  for (std::size_t j = 0; j < mesh.joints.size(); ++j) {
    check_interrupt();
    if (mesh.joints[j].wire_patch < first_patch) continue;
    for (std::size_t i = 0; i <= j; ++i) losses.add_in_sheet(mesh.joints[j], mesh.joints[i]);
  }
  for (std::size_t j = 0; j < mesh.feet.size() && mesh.conductivity < infinity; ++j) {
    if (mesh.feet[j].wire_patch < first_patch) continue;
    for (std::size_t i = 0; i <= j; ++i) losses.add_in_ground(mesh.feet[j], mesh.feet[i]);
  }
}

}  // namespace pifa_fast::detail::fullwave
