// What a design costs at each frequency, from its outcome and its matching network.
#pragma once

#include "freeform/chance.hpp"
#include "freeform/tableau.hpp"
#include "math/matrix.hpp"

namespace pifa_fast::detail::freeform {

/// A part of a ladder, which runs from the antenna toward the radio. Its value is free.
struct Rung {
  bool is_series, is_inductor;
  double value;
};
using Ladder = std::vector<Rung>;
inline constexpr std::size_t most_rungs = 4;

struct PartRange {
  double least, most, q;
};

struct Goal {
  std::vector<double> frequencies;
  double line_impedance;
  /// With the reflection Γ and the radiation efficiency η, each frequency has the penalty
  /// (1 + w·|Γ|²)/(η^p·(1 − |Γ|²)). A p of 2 leaves nothing to gain by matching with loss.
  double reflection_weight;
  bool squares_efficiency;
  /// Or else it is 1/η − 1, which is as Q where the stored energy counts as loss.
  bool is_matched;
  PartRange capacitors, inductors;

  /// By the factor e^step, nearly, and within its range.
  void scale(Rung& rung, double step) const;
  const PartRange& range_of(const Rung& rung) const {
    return rung.is_inductor ? inductors : capacitors;
  }
};

/// The radio's waves through one ladder, which are linear in the antenna's admittance.
class Waves {
 public:
  explicit Waves(const Goal& goal);

  void set(const Ladder& ladder);
  /// Writes those of one group into its place among all the frequencies'.
  void penalize(std::size_t group, const Outcome& outcome, Vector& penalties) const;
  void penalize(const std::vector<Outcome>& outcomes, Vector& penalties) const;

 private:
  struct Linear {
    Quad constant, slope;
  };
  struct Pair {
    Linear volts, amperes;
  };

  const Goal* goal_;
  std::vector<Pair> pairs_;  // at the radio, for 1 V across the antenna
};

Ladder any_ladder(const Goal& goal, std::size_t parts, Chance& chance);
/// One rung goes, and a new one comes at any place.
Ladder with_another_rung(const Goal& goal, Ladder ladder, Chance& chance);
/// Its values change by up to this share.
Ladder nudged(const Goal& goal, Ladder ladder, double share, Chance& chance);

}  // namespace pifa_fast::detail::freeform
