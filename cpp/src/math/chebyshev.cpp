#include "math/chebyshev.hpp"

#include <cmath>

#include "pifa_fast/constants.hpp"

namespace pifa_fast::detail {

ChebyshevGrid::ChebyshevGrid(std::size_t size)
    : size_(size), scale_(2 / static_cast<double>(size)), cosines_(4 * size) {
  for (std::size_t i = 0; i < size; ++i) {
    const double cosine = std::cos(pi / 4 * scale_ * static_cast<double>(i));
    cosines_[i] = cosines_[(4 * size - i) % (4 * size)] = cosine;
    cosines_[2 * size - i] = cosines_[2 * size + i] = -cosine;
  }
}

Matrix ChebyshevGrid::fit() const {
  Matrix weights(size_, size_);
  for (std::size_t n = 0; n < size_; ++n) {
    for (std::size_t j = 0; j < size_; ++j) weights[n][j] = weight(n, j);
  }
  return weights;
}

}  // namespace pifa_fast::detail
