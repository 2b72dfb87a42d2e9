// With L[g] = ∬f·f′g and P[g] = ∬(∇·f)(∇·f′)g, M is k²L[G] − P[G]. On a small structure, where
// e^{−jkR} ≈ Σ a_p·(kR)^p, that is
//   −P[1/R] + Σ a_p·k^{p+2}·(L[R^{p−1}] + P[R^{p+1}]/((p + 1)(p + 2))).
// An entry holds all these but p = 1, which is a product of dipole moments. On a larger structure
// it holds Re M + P[1/R] and Im M at a few wavenumbers.
#include "fullwave/band.hpp"

#include "runtime/errors.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// In k·diameter. They keep the error of the coupling between the two farthest points near 2e-5, and
// far less at half their distance. The nodes lie in k², so they reach further near 0.
constexpr double highest_for_powers = 5, highest_for_last_nodes = 8.5;

/// The error grows as the eighth power of the width, and a coupling falls as 1/kR.
double widest_for_nodes(double size) { return std::min(4.9 * std::pow(size / 8, 0.125), 6.0); }

// A cubic over this much of kR is as good as a float.
constexpr double radians_a_step = 0.125;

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

/// (cos kR − 1)/R or k − sin kR/R, and its slope. That constant changes nothing, since no function
/// has a net charge, but it saves digits.
std::pair<double, double> wave(bool imaginary, double k, double distance) {
  if (distance == 0) return {0, imaginary ? 0 : -k * k / 2};
  const double x = k * distance, cosine = std::cos(x), sine = std::sin(x);
  if (imaginary) return {k - sine / distance, (sine - x * cosine) / distance / distance};
  return {(cosine - 1) / distance, (1 - cosine - x * sine) / distance / distance};
}

}  // namespace

Band Band::holding(double k, double top, double diameter) {
  for (;;) {
    const double size = top * diameter;
    // The last band of nodes goes on far down, since the next would need new entries.
    const double low = size <= highest_for_powers       ? top / 4
                       : size <= highest_for_last_nodes ? top / 6
                                                        : top - widest_for_nodes(size) / diameter;
    if (k > low) return {{low, top}, diameter, size <= highest_for_powers};
    top = low;
  }
}

Band::Band(Interval span, double diameter, bool of_powers) : span_(span), diameter_(diameter) {
  if (!of_powers) nodes_ = WaveNodes(span, node_count);
}

// The first term has 1/u in place of u⁰.
WaveTerms Band::power_waves() const {
  WaveTerms waves{};
  waves.size = entry_size(), waves.of_powers = true;
  waves.steps_a_metre = static_cast<float>(1 / diameter_);
  waves.offset.lanes[0] = 1, waves.by_static.lanes[0] = static_cast<float>(diameter_);
  for (std::size_t t = 0; t < waves.size; ++t) {
    const auto p = static_cast<double>(t > 0 ? t + 1 : 0);
    waves.by_current[t] = std::pow(diameter_, -3);
    waves.by_charge[t] = 1 / (diameter_ * (p + 1) * (p + 2));
  }
  return waves;
}

std::shared_ptr<const WaveTerms> Band::waves() const {
  if (of_powers()) return std::make_shared<WaveTerms>(power_waves());
  struct WithTable : WaveTerms {
    std::vector<WaveCubic> table;
  };
  const auto waves = std::make_shared<WithTable>();
  waves->size = entry_size();
  waves->steps_a_metre = static_cast<float>(span_.high / radians_a_step);
  const double step = 1.0 / waves->steps_a_metre;
  // A voxel's points may lie a little outside its block.
  waves->last_step = static_cast<float>(std::ceil(1.2 * diameter_ / step));
  waves->table.resize(static_cast<std::size_t>(waves->last_step) + 1);
  waves->cubics = waves->table.data();
  for (std::size_t t = 0; t < Waves::count; ++t) {
    const bool imaginary = t >= node_count;
    const double k = nodes_.wavenumbers()[t % node_count];
    waves->by_current[t] = k * k, waves->by_charge[t] = -1;
    imaginary ? waves->offset.lanes[t] = static_cast<float>(k) : waves->by_static.lanes[t] = 1;
    auto from = wave(imaginary, k, 0);
    double end = 0;
    for (WaveCubic& cubic : waves->table) {  // Hermite's
      const auto to = wave(imaginary, k, step * ++end);
      const double rise = to.first - from.first, early = step * from.second,
                   late = step * to.second;
      const double by[] = {from.first, early, 3 * rise - 2 * early - late, early + late - 2 * rise};
      for (std::size_t n = 0; n < 4; ++n) cubic.by_power[n].lanes[t] = static_cast<float>(by[n]);
      from = to;
    }
  }
  return waves;
}

// With x = k·diameter, the weights are a_p·x^{p+2}. cos x = 1 − x²·even, and sin x = x − x³·odd.
void Band::weigh_powers(double k, Complex* weights) const {
  const double x = k * diameter_, square = x * x;
  const auto even = economized<6>(x, 2);
  const auto odd = economized<5>(x, 3);
  weights[0] = square;
  for (std::size_t n = 0; n < even.size(); ++n) weights[2 * n + 1] = -square * square * even[n];
  for (std::size_t n = 0; n < odd.size(); ++n)
    weights[2 * n + 2] = {0, square * square * x * odd[n]};
}

void Band::weigh_nodes(double k, Complex* weights) const {
  for (std::size_t n = 0; n < node_count; ++n) {
    const auto [of_real, of_imaginary] = nodes_.weights(n, k);
    weights[n] = of_real, weights[node_count + n] = of_imaginary;
  }
}

ComplexVector Band::term_weights(const Mesh& mesh, double k) const {
  ComplexVector weights(first_local_term);
  weights[potential_term] = -1;
  weights[dipole_term] = {0, of_powers() ? -k * k * k : 0};
  append_sparse_weights(mesh, k, weights);
  for (const DielectricRegion& region : mesh.regions) weights.push_back(region.energy_weight(k));
  weights.resize(term_count(mesh));
  Complex* of_entries = &weights[first_entry_term(mesh)];
  of_powers() ? weigh_powers(k, of_entries) : weigh_nodes(k, of_entries);
  return weights;
}

double lowest_wavenumber(const Mesh& mesh, double diameter) {
  return 1e-5 / std::min(diameter, mesh.smallest_patch());
}

void require_above(double lowest, double k) {
  if (k >= lowest) return;
  reject("frequency",
         "at least " + show(1.005 * lowest / wavenumber(1), 3) +
             " Hz on this mesh, below which rounding swamps the inductance",
         show(k / wavenumber(1), 6) + ". It is in hertz: 2.45 GHz is 2.45e9");
}

void append_sparse_weights(const Mesh& mesh, double k, ComplexVector& weights) {
  for (const auto& loss : mesh.losses) {
    weights.push_back(surface_impedance(loss.first, k) / ohms_of_unit(k));
  }
  weights.insert(weights.end(), charge_term_weights,
                 charge_term_weights + mesh.charge_terms.size());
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
