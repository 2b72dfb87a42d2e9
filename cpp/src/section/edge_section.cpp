// The cells' capacitance matrix C gives charges q at 1 V. If their elastance loses d·w·wᵀ, the
// capacitance gains d·(w·q)²/(1 − d·wᵀCw). So any gain has a d, and it leaves the matrix positive.
#include "section/edge_section.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>
#include <optional>
#include <utility>

#include "math/dense.hpp"
#include "section/section_field.hpp"

namespace pifa_fast::detail {
namespace {

// A greater one is spread over a wider band, since short cells could not take it.
constexpr double moderate_relief = 2.2;

/// Of the layers, for a potential that varies as cos kx, over that of open air.
Complex admittance_of(const SectionSide& side, double k, bool filled) {
  if (!filled) return k * side.height() > 8 ? 1 : 1 / std::tanh(k * side.height());
  Complex admittance = 0;
  for (std::size_t i = side.layers.size(); i-- > 0;) {
    const double end = side.layers[i].end;
    const Complex eps = side.layers[i].is_coat ? 1 : side.layers[i].permittivity;
    const double phase = k * (end - (i > 0 ? side.layers[i - 1].end : 0));
    if (phase > 8) {
      admittance = eps;
      continue;
    }
    const double tanh = std::tanh(phase);
    admittance = admittance == 0.0 ? eps / tanh
                                   : eps * (admittance + eps * tanh) / (eps + admittance * tanh);
  }
  return admittance;
}

/// The cells as the mesh has them: with no thickness, even charges and a thin edge's relief.
class SectionCells {
 public:
  // P_ij = (2/a)·Σ c_i·c_j/(k·Y) over the box's modes cos kx, whose mean on a cell is c.
  SectionCells(const EdgeSection& section, bool filled) {
    const Vector& depths = section.cells;
    const std::size_t count = depths.size();
    const double span = section.width() + section.clearance, step = pi / span;
    const double modes =
        std::min(std::ceil(5 / (step * *std::min_element(depths.begin(), depths.end()))), 4000.0);
    const auto impedance = [&](double k) {
      const Complex sum =
          admittance_of(section.sides[0], k, filled) + admittance_of(section.sides[1], k, filled);
      return std::conj(sum) / std::norm(sum);
    };
    const auto size = static_cast<std::size_t>(modes);
    Matrix means(count, size), weights(2, size), weighted(2, size);  // re, and im
    double border = section.width();
    for (std::size_t i = 0; i < count; border -= depths[i++]) {
      const double twice_cosine = 2 * std::cos(step * border);
      double sine = std::sin(step / 2 * border), before = -sine;
      for (std::size_t n = 0; n < size; ++n) {
        means[i][n] = sine;
        before = std::exchange(sine, twice_cosine * sine - before);
      }
      if (i > 0) add_multiple(means[i - 1], -1, means[i], size);
    }
    for (std::size_t n = 0; n < size; ++n) {
      const double k = (static_cast<double>(n) + 0.5) * step;
      const Complex weight = 2 / (span * k * k * k) * impedance(k);
      weights[0][n] = weight.real(), weights[1][n] = weight.imag();
    }
    ColumnMatrix elastance(count, count);
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t part = 0; part < 2; ++part) {
        std::transform(means[i], means[i] + size, weights[part], weighted[part],
                       std::multiplies<>());
      }
      for (std::size_t j = 0; j <= i; ++j) {
        elastance(j, i) = Complex(dot(weighted[0], means[j], size),
                                  filled ? dot(weighted[1], means[j], size) : 0) /
                          (depths[i] * depths[j]);
      }
    }
    // In the rest of the series, a sine's square has a mean of 1/2.
    const Complex rest = impedance(modes * step) / (2 * pi * std::pow(modes * step, 2));
    for (std::size_t i = 0; i < count; ++i) {
      elastance(i, i) += rest * (i + 1 < count ? 2.0 : 1.0) / (depths[i] * depths[i]);
      if (i > 0) elastance(i - 1, i) -= rest / (depths[i - 1] * depths[i]);
      for (std::size_t j = 0; j < i; ++j) elastance(i, j) = elastance(j, i);
    }
    elastance(0, 0) -= 2.0 * impedance(1e3 / depths[0]) * section.thin_relief /
                       (4 * pi * std::pow(section.first_share, 2));

    ComplexVector plain(count, 1);
    solve_columns(count, elastance.values, plain);
    for (std::size_t i = 0; i < count; ++i) {
      const auto& [inductive, capacitive] = section.narrowings[i];
      elastance(i, i) -= (filled ? capacitive : inductive) / depths[i];
    }
    elastance_ = std::move(elastance.values);
    charges_ = charges_at(Vector(count, 1), count);
    for (std::size_t i = 0; i < count; ++i) gained_ += charges_[i] - plain[i];
  }

  /// d, in ∬1/R for each unit of length.
  Complex relief_for(Complex gain, const Vector& weights) const {
    const Complex weighted = weighted_sum(charges_, weights), rest = gain - gained_;
    const Complex compliance = weighted_sum(charges_at(weights, charges_.size()), weights);
    return 4 * pi * rest / (weighted * weighted + rest * compliance);
  }

  /// Each cell's share of the whole, once they have gained that.
  Vector shares_with(Complex gain, const Vector& weights) const {
    const ComplexVector more = charges_at(weights, charges_.size());
    const Complex factor = (gain - gained_) / weighted_sum(charges_, weights);
    Vector shares;
    for (std::size_t i = 0; i < more.size(); ++i)
      shares.push_back((charges_[i] + factor * more[i]).real());
    const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
    for (double& share : shares) share /= total;
    return shares;
  }

 private:
  static Complex weighted_sum(const ComplexVector& charges, const Vector& weights) {
    return std::inner_product(weights.begin(), weights.end(), charges.begin(), Complex());
  }

  /// The volts that are not given are 0.
  ComplexVector charges_at(const Vector& volts, std::size_t count) const {
    ComplexVector charges(volts.begin(), volts.end());
    charges.resize(count);
    solve_columns(count, elastance_, charges);
    return charges;
  }

  ComplexVector elastance_, charges_;
  Complex gained_ = 0;  // by the narrowings
};

/// Each cell's mean weight, with that of its image in the strip's other half.
Vector band_weights(const EdgeSection& section, const EdgeTerms& terms) {
  const double first = section.cells[0], whole = 2 * section.width() / first;
  const auto within = [&](double x) {
    return terms.weight_within(x) - terms.weight_within(whole - x);
  };
  Vector weights;
  double start = 0;
  for (const double depth : section.cells) {
    weights.push_back((within(start + depth / first) - within(start)) * first / depth);
    start += depth / first;
  }
  return weights;
}

/// As `one_sidedness` takes them, at the middle of each cell.
std::vector<std::array<double, 2>> sky_shares(const EdgeSection& section) {
  std::vector<std::array<double, 2>> shares(section.cells.size());
  const double width = section.width();
  double start = 0;
  for (std::size_t i = 0; i < shares.size(); start += section.cells[i++]) {
    // The last may be half of a cell.
    const double x = start + (i + 1 < shares.size() ? 0.5 : 0.75) * section.cells[i];
    for (std::size_t s = 0; s < 2; ++s) {
      const double image = 2 * section.sides[s].height();
      if (section.sides[s].is_faced)
        shares[i][s] = (std::atan(x / image) + std::atan((2 * width - x) / image)) / pi;
    }
  }
  return shares;
}

// The ground's current is a blurred copy of the strip's, so it goes with the cells' sum.
Vector ground_gains_for(const EdgeSection& section, const Vector& currents, double loss) {
  Vector gains;
  for (const auto& shares : sky_shares(section)) {
    const std::size_t i = gains.size();
    gains.push_back(
        loss * section.cells[i] / (shares[0] * std::max(currents[i], 0.05 * currents[0])) - 1);
  }
  return gains;
}

// The cells near the edge make up the true loss. They are hardly deeper than the skin, so they get
// resistances with one voltage drop, which leave their currents as they are.
Vector crowding_for(const EdgeSection& section, const Vector& currents, double loss) {
  const double thickness = section.sides[0].growth + section.sides[1].growth;
  const auto shares = sky_shares(section);
  const auto distance_of = [](const SectionSide& side) {
    return side.is_faced ? side.height() : infinity;
  };
  const std::array distances{distance_of(section.sides[0]), distance_of(section.sides[1])};
  Vector counted;
  double start = 0;
  for (std::size_t i = 0; i < currents.size(); start += section.cells[i++]) {
    const double middle = start + section.cells[i] / 2,
                 own = (1 + one_sidedness(shares[i], distances)) / 2;
    loss -= own * currents[i] * currents[i] / section.cells[i];
    if (i == 0 || middle < 8 * thickness) counted.push_back(own);
  }
  // Cells at the edge that are not graded count as one, since they may share its current any way.
  std::size_t outer = 1;
  double outer_depth = section.cells[0], outer_current = currents[0];
  for (; outer < currents.size() &&
         section.cells[outer] < std::min(1.4 * outer_depth, thickness - outer_depth);
       ++outer) {
    outer_depth += section.cells[outer], outer_current += currents[outer];
  }
  constexpr double least = -0.48;  // which leaves every cell some loss
  Vector crowding(counted.size());
  double drop = 0;
  for (std::size_t round = 0; round <= crowding.size(); ++round) {  // Newton's method
    double missing = loss, slope = 0;
    for (std::size_t i = 0; i < crowding.size(); ++i) {
      const double per_drop = i < outer
                                  ? outer_depth / outer_current
                                  : section.cells[i] / std::max(currents[i], 0.05 * currents[0]);
      const double square = currents[i] * currents[i] / section.cells[i];
      crowding[i] = drop * per_drop - counted[i];
      if (round > 0) crowding[i] = std::max(crowding[i], least);
      missing -= crowding[i] * square;
      if (round == 0 || crowding[i] > least) slope += per_drop * square;
    }
    if (slope > 0) drop += missing / slope;
  }
  return crowding;
}

/// What the true section has over that of a bare sheet of no thickness.
struct SectionGains {
  double in_air = 0;              // of capacitance
  std::optional<Complex> filled;  // the same, if the dielectrics make it differ
  double loss = 0;                // ∮J² for 1 A, times the section's width
  double ground_loss = 0;         // the same on the metal below
};

SectionGains gains_of(const EdgeSection& section) {
  bool is_filled = false, is_coated = false;
  for (const SectionSide& side : section.sides) {
    is_coated |= side.coat.end > 0;
    for (const Stratum& layer : side.layers)
      is_filled |= layer.permittivity != 1.0, is_coated |= layer.is_coat;
  }
  SectionGains gains;
  if (section.is_thick || section.is_lossy || section.over_lossy_ground) {
    const SectionField field(section);
    const SectionField::Solved real = field.solve(true, false);
    gains.loss = real.loss * section.width();
    gains.ground_loss = real.loss_below * section.width();
    if (section.is_thick)
      gains.in_air = (real.capacitance - field.solve(false, false).capacitance).real();
  }
  if (is_coated || (is_filled && section.is_thick)) {
    EdgeSection drawn = section;
    for (SectionSide& side : drawn.sides) {
      if (!section.is_thick) side.growth = side.facing_growth = 0;
    }
    const SectionField field(drawn);
    gains.filled = field.solve(true, true).capacitance - field.solve(false, true).capacitance;
  }
  return gains;
}

EdgeTerms terms_for(const EdgeSection& section, const SectionGains& gains) {
  const SectionCells in_air(section, false);
  std::optional<SectionCells> filled;
  if (gains.filled) filled.emplace(section, true);
  const auto& [below, above] = section.sides;
  const double foil = section.is_thick ? below.growth + above.growth : 0;
  EdgeTerms terms{std::max(2 * (foil + below.coat.end + above.coat.end) / section.cells[0], 1.0)};
  for (;; terms.reach *= 1.5) {
    const Vector weights = band_weights(section, terms);
    if (section.is_thick) terms.inductance = in_air.relief_for(gains.in_air, weights).real();
    terms.elastance = filled ? filled->relief_for(*gains.filled, weights) : terms.inductance;
    const double most = std::max(terms.inductance, section.permittivity() * terms.elastance.real());
    if (most > moderate_relief && terms.reach * section.cells[0] < 4 * section.width()) continue;
    const Vector currents = in_air.shares_with(gains.in_air, weights);
    if (section.is_lossy)
      terms.crowding = crowding_for(section, currents, gains.loss / section.width());
    if (section.over_lossy_ground)
      terms.ground_gains = ground_gains_for(section, currents, gains.ground_loss / section.width());
    return terms;
  }
}

using Likeness = std::vector<long>;

Likeness likeness_of_shape(const EdgeSection& section) {
  Likeness key{section.is_thick, section.is_lossy, section.over_lossy_ground,
               likeness_of(section.width()), likeness_of(section.clearance)};
  const auto add_layer = [&](const Stratum& layer) {
    key.insert(key.end(), {likeness_of(layer.end), likeness_of(std::norm(layer.permittivity)),
                           likeness_of(-layer.permittivity.imag()), layer.is_coat});
  };
  for (const SectionSide& side : section.sides) {
    key.insert(key.end(), {side.is_faced, static_cast<long>(side.layers.size()),
                           likeness_of(side.growth), likeness_of(side.facing_growth)});
    add_layer(side.coat);
    for (const Stratum& layer : side.layers) add_layer(layer);
  }
  return key;
}

Likeness likeness_of_cells(const EdgeSection& section) {
  Likeness key{std::lround(100 * section.thin_relief), likeness_of(section.first_share)};
  const double step = 2e-3 * std::min(section.sides[0].height(), section.sides[1].height());
  for (std::size_t i = 0; i < section.cells.size(); ++i) {
    const auto& [inductive, capacitive] = section.narrowings[i];
    key.insert(key.end(), {likeness_of(section.cells[i]), std::lround(inductive / step),
                           std::lround(capacitive.real() / step)});
  }
  return key;
}

/// Each key's result, which is solve(index) for the first one that is equal to it.
template <class Result, class Solve>
std::vector<Result> once_for_each(const std::vector<Likeness>& keys, double nanoseconds,
                                  Solve&& solve) {
  std::map<Likeness, std::size_t> known;
  std::vector<std::size_t> first_of, distinct;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    first_of.push_back(known.try_emplace(keys[i], i).first->second);
    if (first_of[i] == i) distinct.push_back(i);
  }
  std::vector<Result> results(keys.size());
  parallel_ranges(distinct.size(), 1, nanoseconds,
                  [&](Range one) { results[distinct[one.begin]] = solve(distinct[one.begin]); });
  for (std::size_t i = 0; i < keys.size(); ++i) results[i] = results[first_of[i]];
  return results;
}

}  // namespace

double EdgeSection::width() const { return std::accumulate(cells.begin(), cells.end(), 0.0); }

double EdgeSection::permittivity() const {
  return (sides[0].layers[0].permittivity + sides[1].layers[0].permittivity).real() / 2;
}

std::vector<EdgeTerms> edge_terms(const std::vector<const EdgeSection*>& sections) {
  std::vector<Likeness> keys;
  for (const EdgeSection* section : sections) keys.push_back(likeness_of_shape(*section));
  const auto gains =
      once_for_each<SectionGains>(keys, 3e5, [&](std::size_t i) { return gains_of(*sections[i]); });
  for (std::size_t i = 0; i < keys.size(); ++i) {
    for (const long part : likeness_of_cells(*sections[i])) keys[i].push_back(part);
  }
  return once_for_each<EdgeTerms>(keys, 5e4,
                                  [&](std::size_t i) { return terms_for(*sections[i], gains[i]); });
}

double EdgeTerms::weight_within(double distance) const {
  const double x = std::min(distance, reach);
  return x * (2 * reach - x) / (2 * reach - 1);
}

void cut_cells(Vector& depths, double end) {
  std::size_t count = 0;
  for (; count + 1 < depths.size() && end > 1.2 * depths[count]; ++count) end -= depths[count];
  depths.resize(count + 1);
  depths.back() = end;
}

// The nearer metal draws more of the current. But a sheet that is far wider than both distances is
// a shield, whose two faces have currents of their own.
double one_sidedness(std::array<double, 2> shares, std::array<double, 2> distances) {
  const double pull = 1 / distances[0] + 1 / distances[1];
  if (pull == 0) return 0;
  const double difference = (shares[0] / distances[0] - shares[1] / distances[1]) / pull;
  return std::max(difference * difference, std::pow(shares[0] * shares[1], 4));
}

}  // namespace pifa_fast::detail
