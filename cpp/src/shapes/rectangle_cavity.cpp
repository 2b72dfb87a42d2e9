#include "shapes/rectangle_cavity.hpp"

#include <algorithm>

#include "shapes/outline.hpp"

namespace pifa_fast::detail {
namespace {

double parity(std::size_t n) { return n % 2 == 0 ? 1 : -1; }

/// The moments of each pair of waves along an edge: with that edge, and with the one facing it.
struct EdgeMoments {
  Matrix own_slopes, own_values, facing_slopes, facing_values;

  EdgeMoments(const DistanceBasis& basis, const Rule& rule, const Vector& rates, double length,
              double apart) {
    const WaveOverlaps overlaps(WaveOverlaps::Kind::cosines, rates, length, rule);
    const Matrix own = basis.table(rule, [](double d) { return d * d; });
    const Matrix facing = basis.table(rule, [&](double d) { return d * d + apart * apart; });
    own_slopes = overlaps.slopes * own;
    own_values = overlaps.values * own;
    facing_slopes = overlaps.slopes * facing;
    facing_values = overlaps.values * facing;
  }

  void add(std::size_t pair, double own, double facing, double* row) const {
    for (std::size_t m = 0, size = own_slopes.columns(); m < size; ++m) {
      row[m] += own * own_slopes[pair][m] + facing * facing_slopes[pair][m];
      row[size + m] += own * own_values[pair][m] + facing * facing_values[pair][m];
    }
  }
};

/// [rates, nodes]: weight·q·sin(qx).
Matrix weighted_slopes(const Vector& rates, const Rule& rule) {
  Matrix slopes(rates.size(), rule.size());
  for (std::size_t a = 0; a < rates.size(); ++a) {
    for (std::size_t i = 0; i < rule.size(); ++i) {
      slopes[a][i] = rule[i].weight * rates[a] * std::sin(rates[a] * rule[i].x);
    }
  }
  return slopes;
}

class RectangleCavity final : public Cavity, RectangleModes {
 public:
  explicit RectangleCavity(RectangleModes parts) : RectangleModes(std::move(parts)) {}

  Vector wavenumbers() const override {
    Vector wavenumbers;
    for (const BoxMode& mode : modes) wavenumbers.push_back(std::hypot(q[mode.m], kappa[mode.l]));
    return wavenumbers;
  }

  Vector modes_at(Point at) const override { return mode_values(at); }
  Vector sample(Point at) const override { return values_at(at); }

  Matrix strip_moments() const override {
    return strip ? strip->moments([&](Point at) { return sample(at); }) : Matrix();
  }

  double regular_green(Point at, Point source) const override {
    return box.regular_green(at, source);
  }

  Matrix rim_overlaps(const std::function<double(double)>& weight) const override {
    const auto integrals = [&](Vector rates, double length) {
      for (double& rate : rates) rate = weight(rate) * (rate > 0 ? length / 2 : length);
      return rates;
    };
    const Vector across = integrals(q, box.width), along = integrals(kappa, box.length());
    Matrix overlaps(modes.size(), modes.size());
    for (std::size_t i = 0; i < modes.size(); ++i) {
      for (std::size_t j = 0; j < modes.size(); ++j) {
        const BoxMode &a = modes[i], &b = modes[j];
        overlaps[i][j] = a.scale * b.scale *
                         ((a.m == b.m ? across[a.m] * ends(a, b) : 0) +
                          (a.l == b.l ? along[a.l] * sides(a, b) : 0));
      }
    }
    return overlaps;
  }

  // Facing edges run opposite ways. At a corner one edge arrives and one leaves, and t̂·t̂′ = 0.
  Matrix rim_moments(const DistanceBasis& basis) const override {
    const Rule across = graded_rule(box.width, basis.b(), basis.top() + q.back());
    const Rule along = graded_rule(box.length(), basis.b(), basis.top() + kappa.back());
    const EdgeMoments of_ends(basis, across, q, box.width, box.length());
    const EdgeMoments of_sides(basis, along, kappa, box.length(), box.width);
    const Matrix corner = corner_moments(basis, across, along);

    Matrix moments(triangle_size(modes.size()), 2 * basis.size());
    for (std::size_t i = 0; i < modes.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        const BoxMode &a = modes[i], &b = modes[j];
        const double scale = a.scale * b.scale, corners = sides(a, b) * ends(a, b);
        if (corners == 0) continue;
        double* row = moments[triangle_index(i, j)];
        of_ends.add(triangle_index(a.m, b.m), scale * ends(a, b),
                    box.shorted ? 0 : -2 * scale * parity(a.l), row);
        of_sides.add(triangle_index(a.l, b.l), 2 * scale, -2 * scale * parity(a.m), row);
        for (std::size_t m = 0, size = basis.size(); m < size; ++m) {
          row[m] -= scale * corners * (corner[a.m][b.l * size + m] + corner[b.m][a.l * size + m]);
        }
      }
    }
    return moments;
  }

  std::vector<RimNode> rim_rule(double k) const override {
    std::vector<RimNode> nodes;
    for (const Node& node : wave_rule(box.length(), k + kappa.back())) {
      nodes.push_back({{box.width / 2, box.start + node.x}, {0, node.weight}});
      nodes.push_back({{-box.width / 2, box.start + node.x}, {0, -node.weight}});
    }
    for (const Node& node : wave_rule(box.width, k + q.back())) {
      nodes.push_back({{node.x - box.width / 2, box.end}, {-node.weight, 0}});
      if (!box.shorted) nodes.push_back({{node.x - box.width / 2, box.start}, {node.weight, 0}});
    }
    return nodes;
  }

  std::vector<AreaNode> area_rule(double k) const override {
    std::vector<AreaNode> nodes;
    const Rule along = rough_wave_rule(box.length(), 2 * k);
    for (const Node& x : rough_wave_rule(box.width, 2 * k)) {
      for (const Node& y : along) {
        nodes.push_back({{x.x - box.width / 2, box.start + y.x}, x.weight * y.weight});
      }
    }
    return nodes;
  }

  double diameter() const override { return std::hypot(box.width, box.length()); }
  double end() const override { return box.end; }

  void map(const FeedForm& form, const Values& x, const Values& y, Complex* out) const override {
    map_rectangle(*this, form, x, y, out);
  }

 private:
  // The sum of ψ_aψ_b's signs over the two sides, and over the open ends.
  static double sides(const BoxMode& a, const BoxMode& b) { return 1 + parity(a.m + b.m); }
  double ends(const BoxMode& a, const BoxMode& b) const {
    return box.shorted ? 1 : 1 + parity(a.l + b.l);
  }

  /// [m, (l, basis)]: ∬ q sin qξ · κ sin κη · B dξ dη, with ξ and η measured from a corner.
  Matrix corner_moments(const DistanceBasis& basis, const Rule& across, Rule along) const {
    const Matrix side_slopes = weighted_slopes(kappa, along);
    for (Node& node : along) node.weight = 1;
    Matrix inner(across.size(), kappa.size() * basis.size());
    for (std::size_t i = 0; i < across.size(); ++i) {
      const double xi = across[i].x;
      const Matrix sums =
          side_slopes * basis.table(along, [&](double eta) { return xi * xi + eta * eta; });
      for (std::size_t l = 0; l < kappa.size(); ++l) {
        std::copy_n(sums[l], basis.size(), inner[i] + l * basis.size());
      }
    }
    return weighted_slopes(q, across) * inner;
  }
};

}  // namespace

Vector RectangleModes::mode_values(Point at) const {
  Vector across = q, along = kappa, values;
  for (double& rate : across) rate = std::cos(rate * (at.x + box.width / 2));
  for (double& rate : along) rate = std::cos(rate * (box.end - at.y));
  for (const BoxMode& mode : modes) values.push_back(mode.scale * across[mode.m] * along[mode.l]);
  return values;
}

Vector RectangleModes::values_at(Point at) const {
  Vector values = mode_values(at);
  if (strip) strip->append_potentials(at, values);
  return values;
}

std::unique_ptr<Cavity> make_cavity(const Rectangle& plate, double growth, double highest) {
  const bool shorted = has_full_short(plate);
  const CavityBox box{plate.width + 2 * growth, shorted ? 0 : -growth, plate.length + growth,
                      shorted};
  if (highest * std::max(box.width, box.length()) / pi > most_modes + 1) return nullptr;

  const auto rates = [&](double first, double length, double lowest_other) {
    Vector found;
    for (double n = first; std::hypot(n * pi / length, lowest_other) <= highest; ++n) {
      found.push_back(n * pi / length);
    }
    return found;
  };
  RectangleModes parts{plate, box, {}, rates(shorted ? 0.5 : 0, box.length(), 0), {}, {}};
  parts.q = rates(0, box.width, parts.kappa.front());
  const auto wavenumber = [&](const BoxMode& mode) {
    return std::hypot(parts.q[mode.m], parts.kappa[mode.l]);
  };
  for (std::size_t m = 0; m < parts.q.size(); ++m) {
    for (std::size_t l = 0; l < parts.kappa.size(); ++l) {
      const double doubled = (m > 0 ? 2 : 1) * (parts.kappa[l] > 0 ? 2 : 1);
      const BoxMode mode{m, l, std::sqrt(doubled / (box.width * box.length()))};
      if (wavenumber(mode) <= highest) parts.modes.push_back(mode);
    }
  }
  if (static_cast<double>(parts.modes.size()) > most_modes) return nullptr;
  std::stable_sort(parts.modes.begin(), parts.modes.end(),
                   [&](const auto& a, const auto& b) { return wavenumber(a) > wavenumber(b); });
  if (!shorted) parts.strip.emplace(box, plate.short_offset, *plate.short_width / 2, highest);
  return std::make_unique<RectangleCavity>(std::move(parts));
}

}  // namespace pifa_fast::detail
