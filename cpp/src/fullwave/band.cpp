// With L[g] = ∬f·f′g and P[g] = ∬(∇·f)(∇·f′)g, M is k²L[G] − P[G]. On a small structure, where
// e^{−jkR} ≈ Σ a_p·(kR)^p, that is
//   −P[1/R] + Σ a_p·k^{p+2}·(L[R^{p−1}] + P[R^{p+1}]/((p + 1)(p + 2))).
// An entry holds all these but L[1/R], and but p = 1, which is a product of dipole moments. On a
// larger structure it holds Re M and Im M, less their static parts, at a few wavenumbers.
#include "fullwave/band.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t node_count = entry_size / 2;

// In k·diameter. Both keep the error of e^{−jkR} near 1e-4 between the two farthest points, and
// ten times less at half their distance.
constexpr double highest_for_powers = 5, widest_for_nodes = 2.4;

/// For f = Σ_n (−x²)ⁿ/(2n + lowest)!, the polynomial in t = (x/top)² that has f's values at the
/// Chebyshev nodes of 0 < t < 1. It is what is left of f's series, divided by their polynomial.
template <std::size_t count>
std::array<double, count> economized(double top, double lowest) {
  static const auto divisor = [] {
    std::array<double, count + 1> product{1};
    for (const double node : ChebyshevGrid(count).nodes({0, 1})) {
      for (std::size_t n = count + 1; n-- > 0;)
        product[n] = (n > 0 ? product[n - 1] : 0) - node * product[n];
    }
    return product;
  }();
  double series[16] = {1 / std::tgamma(lowest + 1)};
  for (std::size_t n = 1; n < std::size(series); ++n, lowest += 2) {
    series[n] = -series[n - 1] * (top * top / ((lowest + 1) * (lowest + 2)));
  }
  for (std::size_t n = std::size(series); n-- > count;) {
    for (std::size_t m = 0; m < count; ++m) series[n - count + m] -= series[n] * divisor[m];
  }
  std::array<double, count> left;
  std::copy_n(series, count, left.begin());
  return left;
}

}  // namespace

Band Band::holding(double k, double top, double diameter) {
  for (const double small = highest_for_powers / diameter;;) {
    const double low = top <= small ? top / 4 : std::max(top - widest_for_nodes / diameter, small);
    if (k > low) return top <= small ? of_powers({low, top}, diameter) : of_nodes({low, top});
    top = low;
  }
}

Band Band::of_powers(Interval span, double diameter) {
  Band band(span);
  WaveTerms& waves = band.waves_;
  waves.scale = 1 / diameter;
  waves.by_static[0] = diameter;
  for (std::size_t t = 0; t < entry_size; ++t) {
    const auto p = static_cast<double>(t > 0 ? t + 1 : 0);
    waves.by_current[t] = std::pow(waves.scale, 3);
    waves.by_charge[t] = waves.scale / ((p + 1) * (p + 2));
  }
  return band;
}

// The constant that Im G gains changes nothing, since no function has a net charge, but it saves
// digits.
Band Band::of_nodes(Interval span) {
  Band band(span);
  WaveTerms& waves = band.waves_;
  const Vector squares =
      ChebyshevGrid(node_count).nodes({span.low * span.low, span.high * span.high});
  for (std::size_t t = 0; t < entry_size; ++t) {
    waves.wavenumbers[t] = std::sqrt(waves.by_current[t] = squares[t % node_count]);
    waves.by_charge[t] = -1;
    t < node_count ? waves.by_static[t] = 1 : waves.offset[t] = waves.wavenumbers[t];
  }
  return band;
}

// With x = k·diameter, the weights are a_p·x^{p+2}. cos x = 1 − x²·even, and sin x = x − x³·odd.
void Band::weigh_powers(double k, ComplexVector& weights) const {
  const double x = k / waves_.scale, square = x * x;
  const auto even = economized<entry_size / 2>(x, 2);
  const auto odd = economized<entry_size / 2 - 1>(x, 3);
  weights[0] = square;
  for (std::size_t n = 0; n < even.size(); ++n) weights[2 * n + 1] = -square * square * even[n];
  for (std::size_t n = 0; n < odd.size(); ++n)
    weights[2 * n + 2] = {0, square * square * x * odd[n]};
  weights[dipole_term] = {0, -k * k * k};
}

// Re M and Im M/k³ are entire functions of k².
void Band::weigh_nodes(double k, ComplexVector& weights) const {
  const double* nodes = waves_.wavenumbers;
  for (std::size_t n = 0; n < node_count; ++n) {
    double above = 1, below = 1;
    for (std::size_t other = 0; other < node_count; ++other) {
      if (other == n) continue;
      above *= (k - nodes[other]) * (k + nodes[other]);
      below *= (nodes[n] - nodes[other]) * (nodes[n] + nodes[other]);
    }
    const double ratio = k / nodes[n];
    weights[n] = above / below;
    weights[node_count + n] = {0, above / below * ratio * ratio * ratio};
  }
}

ComplexVector Band::term_weights(const Mesh& mesh, double k) const {
  ComplexVector weights(first_local_term);
  waves_.scale > 0 ? weigh_powers(k, weights) : weigh_nodes(k, weights);
  weights[potential_term] = -1;
  weights[inductance_term] = k * k;
  for (const auto& loss : mesh.losses) {
    weights.push_back(surface_impedance(loss.first, k) / ohms_of_unit(k));
  }
  weights.insert(weights.end(), charge_term_weights,
                 charge_term_weights + mesh.charge_terms.size());
  for (const DielectricRegion& region : mesh.regions) weights.push_back(region.energy_weight(k));
  return weights;
}

Complex surface_impedance(Foil foil, double k) {
  const auto [conductivity, thickness, crowded_depth] = foil;
  const Complex decay = Complex(1, 1) * std::sqrt(k * free_space_impedance * conductivity / 2);
  const bool thin = thickness > 0 && decay.real() * thickness < 20;
  // A foil's current is even over δ²/t from its edge, so it crowds only in cells that are deeper.
  const double crowded = std::pow(std::norm(decay) * thickness * crowded_depth, 2);
  const double share = crowded_depth > 0 ? crowded / (1 + crowded) : 1;
  return share * decay / conductivity / (thin ? std::tanh(decay * thickness) : 1);
}

}  // namespace pifa_fast::detail::fullwave
