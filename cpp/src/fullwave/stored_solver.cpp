#include "fullwave/stored_solver.hpp"

namespace pifa_fast::detail::fullwave {

StoredSolver::StoredSolver(std::shared_ptr<const Mesh> mesh,
                           std::vector<std::shared_ptr<const Response>> responses,
                           MakeSolver make_other)
    : Solver(std::move(mesh)), stored_(std::move(responses)), make_other_(std::move(make_other)) {}

std::shared_ptr<const Mesh> StoredSolver::mesh_with(const std::optional<Wire>&) const {
  return mesh_;
}

std::shared_ptr<const Response> StoredSolver::holding(double k) const {
  for (const auto& each : stored_) {
    if (k >= each->span().low && k <= each->span().high) return each;
  }
  return nullptr;
}

std::vector<Interval> StoredSolver::spans(Between frequency) const {
  const double low = wavenumber(frequency.low), high = wavenumber(frequency.high);
  std::vector<Interval> found;
  for (double k = low; k <= high; k = std::nextafter(found.back().high, infinity)) {
    const auto stored = holding(k);
    if (!stored) return other().spans(frequency);
    found.push_back(stored->span());
  }
  return found;
}

std::shared_ptr<const Response> StoredSolver::response(double k,
                                                       const std::optional<Wire>& probe) const {
  const auto stored = holding(k);
  return stored ? stored : other().response(k, probe);
}

std::shared_ptr<const Response> StoredSolver::response_over(
    Interval span, const std::optional<Wire>& probe) const {
  const auto stored = holding(span.high);
  return stored && stored->span().low <= span.low ? stored : other().response_over(span, probe);
}

}  // namespace pifa_fast::detail::fullwave
