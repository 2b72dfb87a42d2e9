// Chooses a mesh for each call, and answers for one feed on it.
#pragma once

#include "board/mounted_pifa.hpp"
#include "structure/solver_ladder.hpp"

namespace pifa_fast::detail::fullwave {

/// One probe on one mesh. Fields and currents are those of 1 A into it.
class FedPifa {
 public:
  FedPifa(std::shared_ptr<const Solver> solver, Wire probe)
      : solver_(std::move(solver)), probe_(probe) {}

  std::shared_ptr<const Mesh> mesh() const { return solver_->mesh_with(probe_); }
  std::shared_ptr<const Response> response(double frequency) const {
    return solver_->response(wavenumber(frequency), probe_);
  }
  std::vector<std::shared_ptr<const Response>> responses(Between frequency) const {
    return solver_->responses(frequency, probe_);
  }
  std::shared_ptr<const Radiator> sources(double frequency,
                                          std::size_t directions = SIZE_MAX) const;
  void for_each(const Values& frequency, double nanoseconds_each,
                const std::function<void(std::size_t, const Response&, double)>& visit) const {
    solver_->for_each(frequency, probe_, nanoseconds_each, visit);
  }

 private:
  std::shared_ptr<const Solver> solver_;
  Wire probe_;
};

Complex input_impedance(const Response& response, double k);
ComplexVector currents_of_one_ampere(const Response& response, double k);
std::shared_ptr<const Radiator> sources_of_one_ampere(const Response& response, double k,
                                                      std::size_t directions = SIZE_MAX);

/// Of the accepted power.
struct PowerFractions {
  double radiated, metal, dielectric;
};
PowerFractions power_fractions(const Response& response, double k);

class PifaSolver {
 public:
  PifaSolver(const Antenna& antenna, const std::optional<Ground>& ground,
             const FullWaveOptions& options);

  const MountedPifa& pifa() const { return pifa_; }
  const SolverLadder& ladder() const { return ladder_; }

  std::vector<std::string> warnings() const;

  std::shared_ptr<const Solver> solver(double top) const { return ladder_.solver(top); }
  FedPifa fed(const Feed& feed, double top, double refine_more = 1) const;

  Resonance resonance(const Feed& feed) const;

 private:
  MountedPifa pifa_;
  SolverLadder ladder_;
  Latest<std::array<double, 3>, Resonance> resonances_;
};

}  // namespace pifa_fast::detail::fullwave
