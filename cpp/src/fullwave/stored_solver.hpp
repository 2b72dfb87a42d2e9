// Answers from responses that were solved elsewhere: by a worker, or before they were saved.
#pragma once

#include "fullwave/solver.hpp"

namespace pifa_fast::detail::fullwave {

/// It is for the one probe that its responses have, or for none. It makes no mesh, unless a
/// frequency lies outside them all.
class StoredSolver : public Solver {
 public:
  using MakeSolver = std::function<std::shared_ptr<const Solver>()>;

  /// The responses are in rising order. `make_other` gives the solver of all other frequencies.
  StoredSolver(std::shared_ptr<const Mesh> mesh,
               std::vector<std::shared_ptr<const Response>> responses, MakeSolver make_other);

  std::shared_ptr<const Mesh> mesh_with(const std::optional<Wire>& probe) const override;
  std::vector<Interval> spans(Between frequency) const override;
  std::shared_ptr<const Response> response(double k,
                                           const std::optional<Wire>& probe) const override;
  std::shared_ptr<const Response> response_over(Interval span,
                                                const std::optional<Wire>& probe) const override;
  std::function<Complex(const Wire&)> probe_impedance(double k) const override {
    return other().probe_impedance(k);
  }

 private:
  std::shared_ptr<const Response> holding(double k) const;
  const Solver& other() const { return *other_.get(make_other_); }

  std::vector<std::shared_ptr<const Response>> stored_;
  MakeSolver make_other_;
  Lazy<std::shared_ptr<const Solver>> other_;
};

}  // namespace pifa_fast::detail::fullwave
