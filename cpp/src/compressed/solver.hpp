// The solver of a mesh that is too large for a dense matrix.
#pragma once

#include "fullwave/solver.hpp"

namespace pifa_fast::detail::compressed {

/// A band costs as much as several single frequencies. So a frequency is solved alone, unless its
/// band is solved already, or is asked for by more than a few.
class CompressedSolver : public fullwave::Solver {
 public:
  using Probe = std::optional<fullwave::Wire>;
  using Answer = std::shared_ptr<const fullwave::Response>;

  CompressedSolver(std::shared_ptr<const fullwave::Mesh> mesh, double diameter);

  std::vector<Interval> spans(Between frequency) const override;
  Answer response(double k, const Probe& probe) const override;
  Answer response_over(Interval span, const Probe& probe) const override;
  /// From a dense matrix, if that fits: a compressed one cannot take a probe as a border.
  std::function<Complex(const fullwave::Wire&)> probe_impedance(double k) const override;

 private:
  class Fed;

  Answer response_among(double k, const Values& frequency, const Probe& probe) const override;
  Interval band_at(double k) const;
  std::shared_ptr<const Fed> fed(const Probe& probe) const;

  double diameter_;
  double lowest_;  // wavenumber
  Lazy<std::unique_ptr<const Solver>> for_maps_;
  Latest<std::array<double, 5>, std::shared_ptr<const Fed>, 2> feds_;
  std::shared_ptr<const Fed> bare_;
};

}  // namespace pifa_fast::detail::compressed
