#pragma once

#include <vector>

#include "radiation/spectrum.hpp"

namespace pifa_fast::detail {

/// (sinθ cosφ, sinθ sinφ) of some directions in the upper half space.
struct Bearings {
  std::vector<double> x, y;

  std::size_t size() const { return x.size(); }
  void add(double sx, double sy) {
    x.push_back(sx);
    y.push_back(sy);
  }
};

/// |N|² − |N·r̂|² in each direction, which is |E|² but for the source's field factor.
void sample_intensity(const Spectrum& spectrum, double k, const Bearings& bearings,
                      std::vector<double>& out);

/// Directions and weights that integrate the intensity over the upper half space to rounding, at
/// any wavenumber up to the spectrum's top.
class HemisphereRule {
 public:
  explicit HemisphereRule(const Spectrum& spectrum);

  std::size_t size() const { return weights_.size(); }
  double integrate(double k, std::vector<double>& scratch) const;

 private:
  const Spectrum& spectrum_;
  Bearings bearings_;
  std::vector<double> weights_;
};

}  // namespace pifa_fast::detail
