// Laplace's equation in an edge's cross-section, by finite volumes. ε₀ is 1.
#pragma once

#include "section/edge_section.hpp"

namespace pifa_fast::detail {

/// The lines close in geometrically on the corners of the foil. All solves share them, so that
/// the error of the far field cancels in a difference.
class SectionField {
 public:
  /// The section must outlive it.
  explicit SectionField(const EdgeSection& section);

  struct Solved {
    Complex capacitance;
    double loss;        // ∮J² for 1 A, of a real foil in air
    double loss_below;  // the same on the box's floor
  };
  /// A `real` foil has its thickness and its coat. Without `filled`, all is air.
  Solved solve(bool real, bool filled) const;

 private:
  struct Axis {
    std::vector<double> lines;
    std::vector<double> splits;  // between each two lines, where their finite volumes meet

    Axis(std::vector<double> fixed, const std::vector<double>& corners, double finest);
  };

  Complex permittivity(double x, double z, bool real) const;

  const EdgeSection& section_;
  double finest_;
  Axis x_, z_;  // the edge is at x = 0, and the foil at x < 0
};

}  // namespace pifa_fast::detail
