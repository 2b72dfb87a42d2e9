#include "fullwave/band.hpp"

namespace pifa_fast::detail::fullwave {

// Both limits on k·diameter keep the error of cos kR near 3e-5.
Band Band::holding(double k, double top, double diameter) {
  for (;;) {
    const double low = top * diameter <= 7.5 ? top / 4 : top - 4.4 / diameter;
    if (k > low) return Band({low, top});
    top = low;
  }
}

// Re M and Im M/k³ are entire functions of k².
Band::Band(Interval span) : span_(span) {
  const Vector squares =
      ChebyshevGrid(node_count).nodes({span.low * span.low, span.high * span.high});
  for (std::size_t n = 0; n < node_count; ++n) nodes_[n] = std::sqrt(squares[n]);
}

std::array<Complex, entry_size> Band::entry_weights(double k) const {
  std::array<Complex, entry_size> weights;
  for (std::size_t n = 0; n < node_count; ++n) {
    double above = 1, below = 1;
    for (const double other : nodes_) {
      if (other == nodes_[n]) continue;
      above *= (k - other) * (k + other);
      below *= (nodes_[n] - other) * (nodes_[n] + other);
    }
    const double ratio = k / nodes_[n];
    weights[n] = above / below;
    weights[node_count + n] = {0, above / below * ratio * ratio * ratio};
  }
  return weights;
}

ComplexVector Band::term_weights(const Mesh& mesh, double k) const {
  const auto lossless = entry_weights(k);
  ComplexVector weights(lossless.begin(), lossless.end());
  for (const auto& loss : mesh.losses) {
    weights.push_back(surface_impedance(mesh.conductivity, loss.first, k) / ohms_of_unit(k));
  }
  for (const Filling& filling : mesh.fillings) weights.push_back(filling.energy_weight());
  return weights;
}

Complex surface_impedance(double conductivity, double thickness, double k) {
  const Complex decay = Complex(1, 1) * std::sqrt(k * free_space_impedance * conductivity / 2);
  const bool thin = thickness > 0 && decay.real() * thickness < 20;
  return decay / conductivity / (thin ? std::tanh(decay * thickness) : 1);
}

}  // namespace pifa_fast::detail::fullwave
