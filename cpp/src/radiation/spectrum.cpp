#include "radiation/spectrum.hpp"

#include <algorithm>

namespace pifa_fast::detail {

Spectrum::Spectrum(double top, double reach, double diameter)
    : top_(std::max(top, least_radians / reach)), reach_(reach), diameter_(diameter) {}

std::shared_ptr<const Spectrum> make_spectrum(const Rim& rim, double top) {
  return std::visit([&](const auto& shape) { return make_spectrum(shape, top); }, rim);
}

}  // namespace pifa_fast::detail
