// The Chebyshev moments of many sets of currents on the same points: Σ moment·T_l(x)·T_m(y)·T_n(z),
// with each coordinate scaled to the points' bounds. They fix the far field to 1e-10 of Σ|moment|.
// Boxes of under a wavelength are summed first, so a point's cost does not grow with the whole.
#pragma once

#include <cstdint>

#include "math/chebyshev.hpp"
#include "math/products.hpp"
#include "math/space.hpp"

namespace pifa_fast::detail {

/// What 1 A in each of some functions gives at some points.
struct CurrentShares {
  struct Share {
    std::uint32_t point, function, axis;
    double moment;  // in metres
  };

  std::vector<Vec3> points;
  std::vector<Share> shares;
};

class CurrentMoments {
 public:
  /// Over an infinite ground the moments include the images.
  CurrentMoments(const CurrentShares& currents, double k, bool on_infinite_ground);

  /// With the images.
  const Box& bounds() const { return bounds_; }
  /// How many moments there are along an axis: a multiple of 4 along x, and of 2 along y.
  std::size_t orders(std::size_t axis) const { return orders_[axis]; }

  /// `amperes` is [function, drive], complex. Each drive's moments are [n, (m, axis, re or im, l)].
  std::vector<Matrix> of(ConstBlock amperes) const;

 private:
  /// The boxes along x or y.
  struct Division {
    Interval span;
    std::size_t count, orders;

    Division(Interval whole, double k);
    std::size_t box_of(double at) const;
    Interval span_of(std::size_t box) const;
    /// [a box's order, the whole's order]
    Matrix transfer(std::size_t box, std::size_t whole_orders) const;
  };

  /// In the order of their axis, level and function.
  struct Placed {
    std::uint32_t layer;  // axis·levels + level
    std::uint32_t function, point;
    double moment;
  };
  struct Contents {
    std::vector<Vec3> points;
    Vector levels;  // each z that has a point
    std::vector<Placed> shares;
  };

  void sort(Contents& box) const;
  Matrix box_moments(std::size_t across, std::size_t along, ConstBlock amperes) const;
  void add_layer(MatrixBlock out, const Placed* first, const Placed* last, const Matrix (&at)[2],
                 ConstBlock amperes) const;
  /// Of T_n(z), with the image's.
  void level_weights(double z, std::size_t axis, double* out) const;

  bool on_infinite_ground_;
  Box bounds_;
  Division x_, y_;
  std::size_t orders_[3];
  std::vector<Contents> boxes_;  // [y, x]
};

}  // namespace pifa_fast::detail
