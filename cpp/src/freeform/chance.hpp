#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace pifa_fast::detail::freeform {

/// Random numbers by SplitMix64. The standard's distributions differ from library to library, and a
/// seed must give the same design with all.
class Chance {
 public:
  explicit Chance(std::uint64_t seed) : state_(seed) {}

  /// Over 0 and under 1.
  double uniform() { return (static_cast<double>(next() >> 12) + 0.5) * 0x1p-52; }
  std::size_t below(std::size_t count) {
    return static_cast<std::size_t>((next() >> 32) * count >> 32);
  }
  /// How much more cost a change may bring at this temperature, by the rule of Metropolis.
  double allowance(double temperature) { return -temperature * std::log(uniform()); }

 private:
  std::uint64_t next() {
    std::uint64_t mixed = state_ += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
    return mixed ^ mixed >> 31;
  }

  std::uint64_t state_;
};

}  // namespace pifa_fast::detail::freeform
